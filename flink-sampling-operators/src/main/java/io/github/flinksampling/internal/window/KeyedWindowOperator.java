package io.github.flinksampling.internal.window;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Seeds;
import io.github.flinksampling.core.reservoir.StoredReservoir;
import io.github.flinksampling.core.window.PaneLedger;
import io.github.flinksampling.core.window.PaneReservoirs;
import io.github.flinksampling.core.window.Panes;
import io.github.flinksampling.internal.OperatorSeed;
import io.github.flinksampling.internal.RecordCopier;
import io.github.flinksampling.internal.SamplerInput;
import io.github.flinksampling.internal.SamplerOptions;
import io.github.flinksampling.internal.SamplingMetrics;
import io.github.flinksampling.internal.SamplingStage;
import io.github.flinksampling.internal.cache.KeyCache;
import io.github.flinksampling.internal.host.EventTimeProgress;
import io.github.flinksampling.state.Arrival;
import io.github.flinksampling.state.KeyState;
import io.github.flinksampling.state.Times;
import io.github.flinksampling.window.WindowSample;
import java.io.IOException;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.api.SimpleTimerService;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.OutputTypeConfigurable;
import org.apache.flink.streaming.api.operators.Triggerable;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/** What the keyed window operators share: state, seeds, bad values, metrics and results. */
abstract class KeyedWindowOperator<K, IN, T> extends AbstractStreamOperator<WindowSample<K, T>>
    implements SamplingStage,
        OneInputStreamOperator<IN, WindowSample<K, T>>,
        BoundedOneInput,
        Triggerable<K, VoidNamespace>,
        OutputTypeConfigurable<WindowSample<K, T>> {
  private static final long serialVersionUID = 1L;

  /** The end of input fires this timer; nothing fires processing-time timers then. */
  static final long END_OF_INPUT = Long.MAX_VALUE;

  final WindowEngine<T> engine;
  final SamplerOptions<? super T> options;
  final Panes panes;

  transient PaneReservoirs<Arrival<T>> reservoirs;
  transient TimerService timers;
  transient SamplingMetrics sampling;
  transient EventTimeProgress progress;

  /** Holds the saved {@link PaneLedger}. */
  transient ValueState<KeyState> keyState;

  private final SamplerInput<IN, T> input;
  private final OperatorSeed seed;
  private final String signature;
  private final boolean behindShuffle;
  private transient KeyCache cache;
  private transient RecordCopier<T> copier;
  private transient long operatorSeed;

  KeyedWindowOperator(
      WindowEngine<T> engine,
      SamplerInput<IN, T> input,
      SamplerOptions<? super T> options,
      boolean behindShuffle) {
    this.engine = engine;
    this.input = input;
    this.options = options;
    this.behindShuffle = behindShuffle;
    panes = engine.panes;
    signature = engine.signature();
    seed = new OperatorSeed(options.seed);
  }

  /**
   * Adds a record with checked values to its pane. Must throw any {@link InvalidValueException}
   * before it changes state.
   */
  abstract void add(Arrival<T> arrival, double weight, double[] values, long timestamp)
      throws IOException;

  abstract void onWatermark(long time) throws IOException;

  abstract void onClock(long time) throws IOException;

  @Override
  public final void onEventTime(InternalTimer<K, VoidNamespace> timer) throws IOException {
    onWatermark(timer.getTimestamp());
  }

  @Override
  public final void onProcessingTime(InternalTimer<K, VoidNamespace> timer) throws IOException {
    onClock(timer.getTimestamp());
  }

  @Override
  public final void setOutputType(
      TypeInformation<WindowSample<K, T>> type, ExecutionConfig config) {
    seed.joinJob(config);
  }

  @Initializer
  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    super.initializeState(context);
    progress = new EventTimeProgress(context, getRuntimeContext().getTaskInfo(), behindShuffle);
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    super.snapshotState(context);
    cache.writeOut();
    progress.snapshot(true);
  }

  /** Records may follow the final watermark, so it waits for {@link #endInput}. */
  @Override
  public void processWatermark(Watermark mark) throws Exception {
    if (mark.getTimestamp() != Long.MAX_VALUE || closesWindowsAtTheFinalWatermark()) {
      super.processWatermark(mark);
      progress.advance(mark.getTimestamp(), 0);
    }
  }

  boolean closesWindowsAtTheFinalWatermark() {
    return false;
  }

  /** Through the timers, since BATCH mode has no state but the last key's. */
  @Override
  public final void endInput() throws Exception {
    super.processWatermark(Watermark.MAX_WATERMARK);
  }

  @Initializer
  @Override
  public void open() throws Exception {
    super.open();

    sampling = new SamplingMetrics(getMetricGroup());
    cache = new KeyCache(getKeyedStateStore(), getRuntimeContext(), sampling);
    keyState = cache.keyState(signature);
    TypeSerializer<T> records = getRuntimeContext().createSerializer(input.recordType());
    copier =
        new RecordCopier<>(
            records, getRuntimeContext().isObjectReuseEnabled(), input.isLaterStage());
    reservoirs =
        new PaneReservoirs<>(
            engine.method,
            panes,
            new StatePanes<>(getKeyedStateBackend(), cache, signature, records, copier));
    operatorSeed = seed.resolve(getRuntimeContext());
    timers =
        new SimpleTimerService(
            getInternalTimerService("windows", VoidNamespaceSerializer.INSTANCE, this));
  }

  @Override
  public void processElement(StreamRecord<IN> element) throws Exception {
    IN value = element.getValue();
    Arrival<T> arrival = input.arrivalOf(value);
    long timestamp = element.getTimestamp();
    sampling.seen();
    try {
      add(
          copier.borrow(arrival),
          engine.weightOf(arrival.record()),
          engine.variablesOf(arrival.record()),
          timestamp);
    } catch (InvalidValueException e) {
      // Not a later operator's: Flink wraps what those throw.
      divert(sampling.invalid(e, options.invalidRecords), arrival, timestamp);
    }
  }

  final void addTo(
      long pane,
      StoredReservoir<Arrival<T>> reservoir,
      Arrival<T> arrival,
      double weight,
      double[] values) {
    reservoir.add(arrival, weight, values);
    reservoirs.save(pane, reservoir);
  }

  final void divert(OutputTag<? super T> tag, Arrival<T> arrival, long timestamp) {
    output.collect(tag, stamped(arrival.record(), timestamp));
  }

  /** The current key's ledger, or a new one. */
  final PaneLedger ledger(@Nullable KeyState state, double prior) {
    return state == null
        ? new PaneLedger(
            newSeed(
                operatorSeed, seed.fingerprintOf(getCurrentKey()), input.stageOf(prior, signature)))
        : new PaneLedger(state.words());
  }

  long newSeed(long operator, long key, long stage) {
    return Seeds.ofWindowedKey(operator, key, stage);
  }

  /** Stores a ledger of time windows, of which nothing needs to outlive the last pane. */
  final void store(PaneLedger ledger) throws IOException {
    if (ledger.hasPanes()) {
      keyState.update(new KeyState(ledger.save()));
    } else {
      keyState.clear();
    }
  }

  /** Closes a time window, and stamps its result with its last millisecond, as Flink does. */
  final void closeTimeWindow(PaneLedger ledger, long end) {
    emit(panes.startOf(end), end, reservoirs.close(ledger, end), end - 1);
  }

  @SuppressWarnings("unchecked") // The stream is keyed by K.
  final void emit(long start, long end, Sample<Arrival<T>> held, long timestamp) {
    if (held.count() > 0) {
      Sample<T> sample = copier.release(held);
      sampling.emitted(sample);
      K key = this.<K>getKeyedStateBackend().getKeySerializer().copy((K) getCurrentKey());
      output.collect(stamped(WindowSample.of(key, start, end, sample), timestamp));
    }
  }

  private static <R> StreamRecord<R> stamped(R value, long timestamp) {
    return timestamp == Times.NONE
        ? new StreamRecord<>(value)
        : new StreamRecord<>(value, timestamp);
  }
}
