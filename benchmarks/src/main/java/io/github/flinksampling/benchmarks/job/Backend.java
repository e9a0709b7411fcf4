package io.github.flinksampling.benchmarks.job;

/** Where a job keeps its keyed state. */
public enum Backend {
  HEAP("hashmap"),
  ROCKSDB("rocksdb"),
  /** With the samplers' cache turned off. */
  UNCACHED_ROCKSDB("rocksdb");

  final String flinkName;

  Backend(String flinkName) {
    this.flinkName = flinkName;
  }
}
