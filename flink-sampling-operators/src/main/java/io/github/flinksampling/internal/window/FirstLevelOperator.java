package io.github.flinksampling.internal.window;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Seeds;
import io.github.flinksampling.core.window.Panes;
import io.github.flinksampling.internal.OperatorSeed;
import io.github.flinksampling.internal.RecordCopier;
import io.github.flinksampling.internal.SamplerInput;
import io.github.flinksampling.internal.SamplerOptions;
import io.github.flinksampling.state.Arrival;
import io.github.flinksampling.state.PartialPane;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.OutputTypeConfigurable;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;

/**
 * The first level of the two-level form: samples each pane before the shuffle. It ships a reservoir
 * before the watermark closes a window that holds it, and all of them before each checkpoint. So it
 * has no state to lose or to count twice.
 */
final class FirstLevelOperator<K, IN, T> extends AbstractStreamOperator<PartialPane<K, T>>
    implements OneInputStreamOperator<IN, PartialPane<K, T>>,
        OutputTypeConfigurable<PartialPane<K, T>> {
  private static final long serialVersionUID = 1L;

  /**
   * Bounds the memory, which many keys would otherwise fill. Each reservoir counts as a record too.
   */
  private static final int MAX_HELD = 200_000;

  private final WindowEngine<T> engine;
  private final SamplerInput<IN, T> input;
  private final OperatorSeed seed;
  private final Panes panes;
  private final KeySelector<IN, K> keySelector;
  private final TypeInformation<K> keyType;

  private transient NavigableMap<Long, Map<K, LocalPane<T>>> open;
  private transient TypeSerializer<K> keys;
  private transient RecordCopier<T> copier;
  private transient Generator seeds;
  private transient long heldCount;
  private transient int reservoirCount;

  /** The end of the last window that this subtask's watermark has closed. */
  private long closedUntil = Long.MIN_VALUE;

  private long watermark = Long.MIN_VALUE;

  FirstLevelOperator(
      WindowEngine<T> engine,
      SamplerInput<IN, T> input,
      SamplerOptions<? super T> options,
      KeyedStream<IN, K> keyed) {
    this.engine = engine;
    this.input = input;
    seed = new OperatorSeed(options.seed);
    panes = engine.panes;
    keySelector = keyed.getKeySelector();
    keyType = keyed.getKeyType();
  }

  @Override
  public void setOutputType(TypeInformation<PartialPane<K, T>> type, ExecutionConfig config) {
    seed.joinJob(config);
  }

  @Initializer
  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    super.initializeState(context);
    open = new TreeMap<>();
    keys = getRuntimeContext().createSerializer(keyType);
    copier =
        new RecordCopier<>(
            getRuntimeContext().createSerializer(input.recordType()),
            getRuntimeContext().isObjectReuseEnabled());
    seeds =
        Seeds.forPartialPanes(
            seed.resolve(getRuntimeContext()),
            getRuntimeContext().getTaskInfo().getIndexOfThisSubtask(),
            context.getRestoredCheckpointId().orElse(-1));
  }

  @Override
  public void processElement(StreamRecord<IN> element) throws Exception {
    IN value = element.getValue();
    K key = keySelector.getKey(value);
    Arrival<T> arrival = new Arrival<>(input.recordOf(value), input.priorOf(value));
    if (!tryAdd(key, arrival, element.getTimestamp())) {
      // The second level has the watermark that counts, and the side outputs.
      PartialPane<K, T> single =
          new PartialPane<>(key, Sampled.of(arrival.record(), arrival.prior()));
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
      double[] values = engine.variablesOf(arrival.record());
      long pane = panes.paneOf(EventTimeWindowOperator.checked(timestamp));
      // As in Flink, a record in a gap between windows is late if the watermark has passed it.
      if (panes.isInAWindow(pane) ? pane < closedUntil : timestamp <= watermark) {
        return false;
      }
      if (panes.isInAWindow(pane)) {
        LocalPane<T> local = findOrOpen(pane, key, timestamp);
        int before = local.heldCount();
        local.add(arrival, weight, values);
        heldCount += local.heldCount() - before;
      }
      return true;
    } catch (InvalidValueException e) {
      return false;
    }
  }

  private LocalPane<T> findOrOpen(long pane, K key, long timestamp) {
    Map<K, LocalPane<T>> byKey = open.computeIfAbsent(pane, unused -> new LinkedHashMap<>());
    LocalPane<T> local = byKey.get(key);
    if (local == null) {
      local = new LocalPane<>(engine.method, Seeds.ofPartialPane(seeds, timestamp), copier);
      byKey.put(keys.copy(key), local);
      heldCount++;
      reservoirCount++;
    }
    return local;
  }

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    long limit = 2 * Panes.MAX_POSITION;
    watermark = mark.getTimestamp();
    closedUntil = panes.endUntil(Math.max(-limit, Math.min(limit, watermark)) + 1);
    ship(open.headMap(closedUntil, false));
    super.processWatermark(mark);
  }

  /** Downstream, the watermark does not wait for an idle subtask. */
  @Override
  public void processWatermarkStatus(WatermarkStatus status) throws Exception {
    if (status.isIdle()) {
      ship(open);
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
