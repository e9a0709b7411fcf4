package io.github.flinksampling.system.harness;

import org.apache.flink.runtime.state.hashmap.HashMapStateBackend;
import org.apache.flink.state.rocksdb.EmbeddedRocksDBStateBackend;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;

/** Where an operator in a harness keeps its keyed state. */
interface Storage {
  Storage HEAP = harness -> harness.setStateBackend(new HashMapStateBackend());
  Storage ROCKSDB = harness -> harness.setStateBackend(new EmbeddedRocksDBStateBackend());

  void setUp(AbstractStreamOperatorTestHarness<?> harness);

  static Storage rocksDb(String cacheSize) {
    return harness -> {
      ROCKSDB.setUp(harness);
      harness.getEnvironment().getJobConfiguration().setString("sampling.cache-size", cacheSize);
    };
  }
}
