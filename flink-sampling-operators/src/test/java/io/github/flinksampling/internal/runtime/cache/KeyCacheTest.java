package io.github.flinksampling.internal.runtime.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.internal.compat.KeyedBackend;
import io.github.flinksampling.internal.stored.Arrival;
import io.github.flinksampling.internal.stored.KeyState;
import io.github.flinksampling.internal.types.RecordTypes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.runtime.state.TestableKeyedStateBackend;
import org.apache.flink.state.rocksdb.EmbeddedRocksDBStateBackend;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;

/** The cache over a real RocksDB, held against plain maps. */
class KeyCacheTest {
  private static final List<String> SIZES = List.of("1b", "3kb", "30kb", "32mb");

  @Property(seed = "1", tries = 6, shrinking = ShrinkingMode.OFF)
  void readsWhatWasWrittenAtAnySizeAndAcrossRestores(@ForAll long seed) throws Exception {
    Random random = new Random(seed);
    Map<Integer, Long> values = new HashMap<>();
    Map<List<Integer>, Map<Integer, String>> maps = new HashMap<>();
    OperatorSubtaskState snapshot = null;
    for (int life = 0; life < 5; life++) {
      Owner owner = new Owner();
      try (var harness = opened(owner, SIZES.get(random.nextInt(SIZES.size())), snapshot)) {
        for (int step = 0; step < 3_000; step++) {
          int key = random.nextInt(1 + random.nextInt(20));
          int pane = random.nextInt(2);
          owner.setCurrentKey(key);
          owner.map.usePane(pane);
          // Several calls for one key, any of which may write out others.
          for (int call = random.nextInt(4); call >= 0; call--) {
            useValue(owner.value, values, key, random);
            useMap(
                owner.map, maps.computeIfAbsent(List.of(key, pane), k -> new HashMap<>()), random);
            assertThat(owner.getCurrentKey()).isEqualTo(key);
          }
          if (step % 1_000 == 999) {
            snapshot = harness.snapshot(step, step);
            assertThat(owner.storedEntries())
                .isEqualTo(values.size() + maps.values().stream().mapToInt(Map::size).sum());
          }
        }
      }
    }
  }

  private static void useValue(
      ValueState<KeyState> state, Map<Integer, Long> model, int key, Random random)
      throws Exception {
    KeyState stored = state.value();
    assertThat(stored == null ? null : stored.words()[0]).isEqualTo(model.get(key));
    int roll = random.nextInt(10);
    if (roll == 0) {
      state.clear();
      model.remove(key);
    } else if (roll < 6) {
      KeyState changed = stored == null ? new KeyState() : stored;
      changed.setWords(random.longs(1 + random.nextInt(2)).toArray());
      model.put(key, changed.words()[0]);
      state.update(changed);
    }
  }

  private static void useMap(
      KeyMap<Integer, Held<Arrival<String>>> map, Map<Integer, String> model, Random random) {
    int place = random.nextInt(8);
    int roll = random.nextInt(50);
    if (roll == 0) {
      map.clear();
      model.clear();
    } else if (roll < 6) {
      Map<Integer, String> all = new HashMap<>();
      map.forEach((at, value) -> assertThat(all.put(at, textOf(value))).isNull());
      assertThat(all).isEqualTo(model);
    } else if (roll < 14) {
      map.remove(place);
      model.remove(place);
    } else if (roll < 32) {
      model.put(place, "x".repeat(random.nextInt(100)) + random.nextInt());
      map.put(place, held(model.get(place)));
    } else {
      assertThat(textOf(map.get(place))).isEqualTo(model.get(place));
    }
  }

  private static Held<Arrival<String>> held(String text) {
    return new Held<>(new Arrival<>(text, 1, KeyDraws.NONE), 0, 1, 1, Held.NO_VARIABLES);
  }

  private static String textOf(Held<Arrival<String>> held) {
    return held == null ? null : held.item().record();
  }

  @Example
  void holdsBackWritesButOnlyASixthOfItsSize() throws Exception {
    Owner owner = new Owner();
    try (var harness = opened(owner, "600kb", null)) {
      owner.map.usePane(0);
      for (int key = 0; key < 1_000; key++) {
        owner.setCurrentKey(key);
        owner.map.put(0, held("x".repeat(10_000)));
      }
      // Such a value takes a little over 10 kB.
      assertThat(owner.storedEntries()).isEqualTo(991);
      harness.snapshot(1, 1);
      assertThat(owner.storedEntries()).isEqualTo(1_000);
    }
  }

  private static KeyedOneInputStreamOperatorTestHarness<Integer, Integer, Integer> opened(
      Owner owner, String size, OperatorSubtaskState snapshot) throws Exception {
    var harness = new KeyedOneInputStreamOperatorTestHarness<>(owner, key -> key, Types.INT);
    harness.setStateBackend(new EmbeddedRocksDBStateBackend());
    harness.getEnvironment().getJobConfiguration().setString("sampling.cache-size", size);
    if (snapshot != null) {
      harness.initializeState(snapshot);
    }
    harness.open();
    return harness;
  }

  private static final class Owner extends AbstractStreamOperator<Integer>
      implements OneInputStreamOperator<Integer, Integer> {
    private static final long serialVersionUID = 1L;

    transient ValueState<KeyState> value;
    transient KeyMap<Integer, Held<Arrival<String>>> map;
    private transient KeyCache cache;

    @Override
    public void open() throws Exception {
      cache =
          new KeyCache(
              getKeyedStateStore(),
              KeyedBackend.of(this),
              getRuntimeContext(),
              "test",
              getMetricGroup()::counter);
      value = cache.keyState();
      map = cache.heldByPane("map", RecordTypes.serializerOf(Types.STRING));
    }

    @Override
    public void snapshotState(StateSnapshotContext context) {
      cache.writeOut();
    }

    @Override
    public void processElement(StreamRecord<Integer> unused) {}

    int storedEntries() {
      return ((TestableKeyedStateBackend<?>) getKeyedStateBackend()).numKeyValueStateEntries();
    }
  }
}
