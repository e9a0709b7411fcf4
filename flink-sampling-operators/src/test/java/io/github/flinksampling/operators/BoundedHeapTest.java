package io.github.flinksampling.operators;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.immediate.SamplersPerKey;
import io.github.flinksampling.testing.Heap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.storage.JobManagerCheckpointStorage;
import org.apache.flink.state.rocksdb.EmbeddedRocksDBStateBackend;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The limits on the heap that the manual states. */
class BoundedHeapTest {
  /** As objects, it takes ten times its bytes. */
  public record Tagged(int key, Map<String, String> tags) {
    static Tagged of(int key, int tags) {
      Map<String, String> all = new HashMap<>();
      IntStream.range(0, tags).forEach(tag -> all.put("t" + tag, "v" + (key + tag) % 100));
      return new Tagged(key, all);
    }
  }

  private static final TypeInformation<Tagged> TAGGED =
      Types.POJO(
          Tagged.class, Map.of("key", Types.INT, "tags", Types.MAP(Types.STRING, Types.STRING)));

  @ParameterizedTest
  @ValueSource(ints = {300, 30, 0})
  void theCacheStaysNearItsSizeWhateverTheRecordsAreMadeOf(int tags) throws Exception {
    var sample =
        new ChaoSampler<>(50)
            .applyTo(
                new StreamExecutionEnvironment()
                    .fromData(List.of(Tagged.of(0, 1)), TAGGED)
                    .keyBy(Tagged::key));
    try (var harness =
        new KeyedOneInputStreamOperatorTestHarness<>(
            BoundedHeapTest.<Tagged>operatorOf(sample), Tagged::key, Types.INT)) {
      harness.setStateBackend(new EmbeddedRocksDBStateBackend());
      harness.getEnvironment().getJobConfiguration().setString("sampling.cache-size", "16mb");
      harness.open();
      harness.processElement(Tagged.of(0, tags), 0);
      double before = Heap.liveMebibytes();

      // Twice what fits.
      int records = 2 * (16 << 20) / (280 + 9 * tags);
      for (int record = 0; record < records; record++) {
        harness.processElement(Tagged.of(record / 50, tags), 0);
      }

      assertThat(Heap.liveMebibytes() - before).isLessThan(20);
    }
  }

  @Tag("slow")
  @Test
  void thirtyTwoFullTablesOfKeysShrinkToOneAtOnce() throws Exception {
    OperatorSubtaskState[] full = new OperatorSubtaskState[32];
    try (var harness = perKey(SamplersPerKey.DEFAULT_KEYS, 32, 0, null)) {
      feed(harness, 0, 200_000);
      for (int subtask = 0; subtask < full.length; subtask++) {
        full[subtask] = harness.snapshot(1, 1);
      }
    }
    OperatorSubtaskState all = dealt(full, 1, 0);
    double before = Heap.liveMebibytes();

    try (var harness = perKey(SamplersPerKey.DEFAULT_KEYS, 1, 0, all)) {
      assertThat(Heap.liveMebibytes() - before).isLessThan(32);
      feed(harness, 0, 1);
      assertThat(Heap.liveMebibytes() - before).isLessThan(32);
    }
  }

  /** At one half, a key that is remembered keeps exactly one of its two records. */
  @Test
  void aLeftOverTableKeepsItsLatestKeys() throws Exception {
    int remembered = 100;
    OperatorSubtaskState[] two = new OperatorSubtaskState[2];
    Set<Long> kept = new HashSet<>();
    for (int subtask = 0; subtask < 2; subtask++) {
      try (var harness = perKey(remembered, 2, subtask, null)) {
        kept.addAll(feed(harness, subtask * 1_000, 2 * remembered));
        two[subtask] = harness.snapshot(1, 1);
      }
    }
    OperatorSubtaskState[] one;
    try (var harness = perKey(remembered, 1, 0, dealt(two, 1, 0))) {
      one = new OperatorSubtaskState[] {harness.snapshot(2, 2)};
    }

    // Flink decides which of the two is left over.
    List<Boolean> whole = new ArrayList<>();
    for (long first : new long[] {100, 1_100}) {
      try (var harness = perKey(remembered, 2, 1, dealt(one, 2, 1))) {
        List<Long> keptLater = feed(harness, first, remembered);
        whole.add(
            LongStream.range(first, first + remembered)
                .allMatch(key -> kept.contains(key) != keptLater.contains(key)));
      }
    }
    assertThat(whole).containsExactlyInAnyOrder(true, false);
  }

  private static OperatorSubtaskState dealt(
      OperatorSubtaskState[] states, int parallelism, int subtask) throws Exception {
    return AbstractStreamOperatorTestHarness.repartitionOperatorState(
        AbstractStreamOperatorTestHarness.repackageState(states),
        128,
        states.length,
        parallelism,
        subtask);
  }

  private static OneInputStreamOperatorTestHarness<Long, Object> perKey(
      int keys, int parallelism, int subtask, OperatorSubtaskState state) throws Exception {
    var sample =
        new IdsSampler<>((Long n) -> 0.5)
            .withSeed(1)
            .applyBeforeShuffle(new StreamExecutionEnvironment().fromSequence(0, 1), n -> n, keys);
    var harness =
        new OneInputStreamOperatorTestHarness<>(
            BoundedHeapTest.<Long>operatorOf(sample), 128, parallelism, subtask);
    harness.setCheckpointStorage(new JobManagerCheckpointStorage(1 << 26));
    harness.setup(serializerOf(sample));
    if (state != null) {
      harness.initializeState(state);
    }
    harness.open();
    return harness;
  }

  /** One record for each of so many keys. Returns those that are kept. */
  private static List<Long> feed(
      OneInputStreamOperatorTestHarness<Long, Object> harness, long firstKey, int keys)
      throws Exception {
    for (long key = firstKey; key < firstKey + keys; key++) {
      harness.processElement(key, 0);
    }
    return harness.extractOutputValues().stream()
        .map(kept -> (Long) ((Sampled<?>) kept).value())
        .toList();
  }

  @SuppressWarnings("unchecked")
  private static TypeSerializer<Object> serializerOf(DataStream<?> results) {
    return (TypeSerializer<Object>) results.getType().createSerializer(new SerializerConfigImpl());
  }

  @SuppressWarnings("unchecked")
  private static <IN> OneInputStreamOperator<IN, Object> operatorOf(DataStream<?> results) {
    return ((OneInputTransformation<IN, Object>) results.getTransformation()).getOperator();
  }
}
