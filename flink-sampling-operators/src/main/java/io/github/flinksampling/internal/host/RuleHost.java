package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Words;
import io.github.flinksampling.core.rules.RuleWords;
import io.github.flinksampling.core.rules.Rules;
import io.github.flinksampling.internal.compat.Chaining;
import io.github.flinksampling.internal.compat.Warnings;
import io.github.flinksampling.internal.engine.RuleEngine;
import io.github.flinksampling.internal.keys.KeyFingerprint;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.runtime.SubtaskNote;
import io.github.flinksampling.internal.types.ResultTypes;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.apache.flink.api.common.typeinfo.PrimitiveArrayTypeInfo;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.operators.TwoInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.jspecify.annotations.Nullable;

/**
 * Runs rules before the shuffle, with their updates as an optional second input.
 *
 * <p>Flink aligns checkpoints on a broadcast input, so all subtasks store the same update. It is in
 * a {@link SubtaskNote}, which every restored subtask gets: a fingerprint of the code's rules and
 * the update's {@link RuleWords}, or no words if there has been none.
 */
@Internal
public final class RuleHost<IN, T> extends SubtaskHost<IN, T>
    implements TwoInputStreamOperator<IN, long[], Sampled<T>> {
  private static final long serialVersionUID = 1L;
  private static final String NAME = "RuleSampler";
  private static final String GATE = " (updates)";
  private static final String APPLIED = "updatesApplied";

  private final Dimensions<? super T> dimensions;
  private final long[] ofTheCode;
  private final long codeFingerprint;
  private boolean hasUpdates;

  private transient SubtaskNote note;
  private transient long[] inForce;

  /** The rules are valid ones, as their words. */
  public RuleHost(RuleEngine<T> engine, SamplerRuntime<IN, T> runtime, long[] rules) {
    super(engine, runtime, null);
    dimensions = engine.dimensions;
    ofTheCode = rules;
    codeFingerprint = KeyFingerprint.of(rules);
  }

  /** Flink cannot chain an operator that has a second input, but keeps it in its input's slot. */
  public SingleOutputStreamOperator<Sampled<T>> attachTo(
      DataStream<IN> stream, @Nullable DataStream<Rules> updates) {
    if (updates == null) {
      return attachTo(stream, NAME);
    }
    if (updates.getParallelism() > 1) {
      Warnings.log(
          "The updates of a RuleSampler come from several subtasks, so a set can overtake the one"
              + " before it. Give their source and its functions setParallelism(1).");
    }
    hasUpdates = true;
    stream.getExecutionEnvironment().clean(runtime);
    SingleOutputStreamOperator<long[]> gate =
        updates
            .transform(
                NAME + GATE,
                PrimitiveArrayTypeInfo.LONG_PRIMITIVE_ARRAY_TYPE_INFO,
                new RuleGate(updates.getType(), dimensions))
            .forceNonParallel()
            // Flink 2 would chain it and 1.20 would not, which changes its maximum parallelism.
            .startNewChain();
    SingleOutputStreamOperator<Sampled<T>> results =
        stream
            .connect(gate.broadcast())
            .transform(NAME, ResultTypes.sampled(runtime.input.recordType), this);
    Chaining.behind(stream, results);
    return new StreamWithHelper<>(gate, GATE, results);
  }

  @Initializer
  @Override
  public void initializeState(StateInitializationContext restored) throws Exception {
    super.initializeState(restored);
    note = new SubtaskNote(restored.getOperatorStateStore(), runtime.task, "rules", "rules");
    long[] stored = note.restored();
    follow(stored == null || stored.length == 0 ? ofTheCode : afterRestore(new Words(stored)));
    if (hasUpdates) {
      runtime.metrics.counter(APPLIED);
    }
  }

  /** The later word wins: the last update, unless the code has changed since. */
  private long[] afterRestore(Words stored) {
    boolean sameCode = stored.nextWord() == codeFingerprint;
    long[] update = stored.remaining();
    Rules rules = RuleWords.read(update);
    if (!hasUpdates || !sameCode) {
      return giveUpTheUpdate(hasUpdates ? "They have changed" : "The job takes no more updates");
    }
    try {
      rules.check(dimensions);
      return update;
    } catch (IllegalArgumentException e) {
      return giveUpTheUpdate(String.valueOf(e.getMessage()));
    }
  }

  private long[] giveUpTheUpdate(String reason) {
    Warnings.log("The code's rules replace the update that was restored. " + reason + ".");
    return ofTheCode;
  }

  @Initializer
  private void follow(long[] rules) throws Exception {
    inForce = rules;
    ((RuleEngine.Ruled<T>) sampler).follow(RuleWords.read(rules), runtime.metrics);
    if (Arrays.equals(rules, ofTheCode)) {
      note.store();
    } else {
      note.store(LongStream.concat(LongStream.of(codeFingerprint), LongStream.of(rules)).toArray());
    }
  }

  @Override
  public void open() throws Exception {
    super.open();
    if (hasUpdates) {
      // The sampler is then idle whenever its records are.
      processWatermarkStatus2(WatermarkStatus.IDLE);
    }
  }

  @Override
  public void processElement1(StreamRecord<IN> record) throws Exception {
    processElement(record);
  }

  @Override
  public void processElement2(StreamRecord<long[]> update) throws Exception {
    if (!Arrays.equals(update.getValue(), inForce)) {
      follow(update.getValue().clone());
      runtime.metrics.counter(APPLIED).inc();
    }
  }

  /** Event time is that of the records alone: updates neither hold it back nor move it on. */
  @Override
  public void processWatermark1(Watermark mark) throws Exception {
    processWatermark(mark);
  }

  @Override
  public void processWatermark2(Watermark mark) {}
}
