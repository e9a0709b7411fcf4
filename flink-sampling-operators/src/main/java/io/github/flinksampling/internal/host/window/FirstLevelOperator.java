package io.github.flinksampling.internal.host.window;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Words;
import io.github.flinksampling.core.window.Panes;
import io.github.flinksampling.internal.engine.WindowEngine;
import io.github.flinksampling.internal.host.OperatorHost;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.runtime.SubtaskNote;
import io.github.flinksampling.internal.stored.Arrival;
import io.github.flinksampling.internal.stored.KeyState;
import io.github.flinksampling.internal.stored.PartialPane;
import io.github.flinksampling.internal.stored.Times;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.jspecify.annotations.Nullable;

/**
 * The first level of the two-level form: samples each pane before the shuffle. It ships a reservoir
 * before the watermark closes a window that holds it, and all of them before each checkpoint. So it
 * has no records to lose or to count twice.
 *
 * <p>Once a subtask has been idle, the watermark downstream may no longer wait for it, and it
 * cannot learn whether it does again. So it announces each reservoir from then on, for the second
 * level to wait for. A reservoir that is late all the same can be counted but not taken apart, so
 * if late records are wanted, it sends them all singly instead. Only then does it keep state: a
 * note of its watermark, and of whether it has been idle.
 */
final class FirstLevelOperator<K, IN, T> extends OperatorHost<IN, T, PartialPane<K, T>>
    implements OneInputStreamOperator<IN, PartialPane<K, T>> {
  private static final long serialVersionUID = 1L;

  /**
   * Bounds the memory, which many keys would otherwise fill. Each reservoir counts as a record too.
   */
  private static final int MAX_HELD = 200_000;

  /** So many records go singly after each idleness, so that a trickle makes no window wait. */
  private static final int TRICKLE = 10_000;

  private static final String NOTE = "first level";

  private final boolean keepsLateRecords;
  private final WindowEngine<T> engine;
  private final Panes panes;
  private final KeySelector<IN, K> keySelector;
  private final TypeInformation<K> keyType;

  private transient NavigableMap<Long, Map<K, LocalPane<T>>> open;
  private transient TypeSerializer<K> keys;
  private transient Generator seeds;
  private transient long heldCount;
  private transient int reservoirCount;
  private transient @Nullable SubtaskNote note;
  private transient boolean hasBeenIdle;
  private transient int trickleLeft;

  /** The end of the last window that this subtask's watermark has closed. */
  private long closedUntil = Long.MIN_VALUE;

  private long watermark = Long.MIN_VALUE;

  FirstLevelOperator(
      WindowEngine<T> engine, SamplerRuntime<IN, T> runtime, KeyedStream<IN, K> keyed) {
    super(engine, runtime);
    this.engine = engine;
    keepsLateRecords = runtime.options.lateRecords != null;
    panes = engine.panes;
    keySelector = runtime.opening(keyed.getKeySelector(), "key");
    keyType = keyed.getKeyType();
  }

  /** The second level counts all records. */
  @Override
  protected boolean hasMetrics() {
    return false;
  }

  @Initializer
  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    super.initializeState(context);
    open = new TreeMap<>();
    keys = keyType.createSerializer(getExecutionConfig().getSerializerConfig());
    int subtask = runtime.task.getIndexOfThisSubtask();
    seeds = runtime.seeds.forPartialPanes(subtask, context.getRestoredCheckpointId());
    if (keepsLateRecords) {
      note = new SubtaskNote(context.getOperatorStateStore(), runtime.task, NOTE, NOTE);
      Words restored = note.restored(2);
      if (restored != null) {
        advance(restored.nextLong("the watermark", Times.NONE, Long.MAX_VALUE - 1));
        hasBeenIdle = restored.nextInt("the flag for idleness", 0, 1) == 1;
      }
    }
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    if (note != null) {
      note.store(watermark, hasBeenIdle ? 1 : 0);
    }
  }

  @Override
  public void processElement(StreamRecord<IN> element) throws Exception {
    IN value = element.getValue();
    K key = keySelector.getKey(value);
    Arrival<T> arrival = runtime.input.arrivalOf(value);
    boolean singly = trickleLeft > 0 || (hasBeenIdle && keepsLateRecords);
    trickleLeft = Math.max(0, trickleLeft - 1);
    if (singly || !tryAdd(key, arrival, element.getTimestamp())) {
      // The second level has the watermark that counts, and the side outputs.
      PartialPane<K, T> single = new PartialPane<>(key, runtime.input.sampledOf(value));
      output.collect(new StreamRecord<>(single, element.getTimestamp()));
    }
    // A single reservoir is bounded by its size, and shipping it early would only repeat itself.
    if (heldCount > MAX_HELD && reservoirCount > 1) {
      ship(open);
    }
  }

  private boolean tryAdd(K key, Arrival<T> arrival, long timestamp) {
    try {
      double weight = engine.weightOf(arrival.record());
      double[] values = engine.variables.valuesOf(arrival.record());
      long pane = panes.paneOf(EventTimeWindowOperator.checked(timestamp));
      // As in Flink, a record in a gap between windows is late if the watermark has passed it.
      if (panes.isInAWindow(pane) ? pane < closedUntil : timestamp <= watermark) {
        return false;
      }
      if (panes.isInAWindow(pane)) {
        LocalPane<T> local = findOrOpen(pane, key, arrival.prior, timestamp);
        int before = local.heldCount();
        local.add(arrival, weight, values);
        heldCount += local.heldCount() - before;
      }
      return true;
    } catch (InvalidValueException e) {
      return false;
    }
  }

  private LocalPane<T> findOrOpen(long pane, K key, double prior, long timestamp) {
    Map<K, LocalPane<T>> byKey = open.computeIfAbsent(pane, unused -> new LinkedHashMap<>());
    LocalPane<T> local = byKey.get(key);
    if (local == null) {
      long paneSeed = runtime.seeds.ofPartialPane(seeds, timestamp, prior);
      local = new LocalPane<>(engine.method, paneSeed, runtime.copier(), hasBeenIdle);
      if (hasBeenIdle) {
        PartialPane<K, T> announcement =
            new PartialPane<>(
                PartialPane.Kind.ANNOUNCEMENT, keys.copy(key), 0, KeyState.NO_WORDS, List.of());
        output.collect(new StreamRecord<>(announcement, pane));
      }
      byKey.put(keys.copy(key), local);
      heldCount++;
      reservoirCount++;
    }
    return local;
  }

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    advance(mark.getTimestamp());
    ship(open.headMap(closedUntil, false));
    super.processWatermark(mark);
  }

  private void advance(long time) {
    long limit = 2 * Panes.MAX_POSITION;
    closedUntil =
        Math.max(closedUntil, panes.endUntil(Math.max(-limit, Math.min(limit, time)) + 1));
    if (time != Long.MAX_VALUE) {
      watermark = Math.max(watermark, time);
    }
  }

  /** Downstream, the watermark does not wait for an idle subtask. */
  @Override
  public void processWatermarkStatus(WatermarkStatus status) throws Exception {
    if (status.isIdle()) {
      ship(open);
      hasBeenIdle = true;
      trickleLeft = TRICKLE;
    }
    super.processWatermarkStatus(status);
  }

  @Override
  public void prepareSnapshotPreBarrier(long checkpoint) {
    ship(open);
  }

  @Override
  public void finish() {
    ship(open);
  }

  private void ship(Map<Long, Map<K, LocalPane<T>>> due) {
    due.forEach(
        (pane, byKey) ->
            byKey.forEach(
                (key, local) -> {
                  heldCount -= local.heldCount() + 1;
                  reservoirCount--;
                  output.collect(new StreamRecord<>(local.pack(key), pane));
                }));
    due.clear();
  }
}
