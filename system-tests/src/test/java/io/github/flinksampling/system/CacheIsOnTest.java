package io.github.flinksampling.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.internal.runtime.cache.KeyCache;
import io.github.flinksampling.testing.Cluster;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * In process(..) the cache depends on a field of Flink's. Without it, a job would only warn and be
 * slow.
 */
class CacheIsOnTest {
  @ParameterizedTest
  @CsvSource({"rocksdb,STREAMING,true", "hashmap,STREAMING,false", "rocksdb,BATCH,false"})
  void onlyWhereStateIsBytes(String backend, String mode, boolean on) throws Exception {
    Configuration config = new Configuration().set(StateBackendOptions.STATE_BACKEND, backend);
    config.setString("execution.runtime-mode", mode);
    config.setString("restart-strategy.type", "none");
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(config).setParallelism(1);
    env.fromSequence(1, 1).keyBy(n -> n).map(new FailUnless(on));

    Cluster.awaitEnd(Cluster.submit(env));
  }

  private static final class FailUnless extends RichMapFunction<Long, Long>
      implements CheckpointedFunction {
    private static final long serialVersionUID = 1L;
    private final boolean on;

    FailUnless(boolean on) {
      this.on = on;
    }

    @Override
    public void initializeState(FunctionInitializationContext context) {
      KeyCache cache =
          new KeyCache(
              context.getKeyedStateStore(),
              null,
              getRuntimeContext(),
              "ids",
              getRuntimeContext().getMetricGroup()::counter);
      String state = cache.keyState().getClass().getName();
      assertThat(state.startsWith(KeyCache.class.getPackageName())).as(state).isEqualTo(on);
    }

    @Override
    public void snapshotState(FunctionSnapshotContext context) {}

    @Override
    public Long map(Long value) {
      return value;
    }
  }
}
