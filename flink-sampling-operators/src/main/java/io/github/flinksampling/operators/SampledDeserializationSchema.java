package io.github.flinksampling.operators;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.messages.MessageDraws;
import io.github.flinksampling.core.internal.messages.MessageRecords;
import io.github.flinksampling.internal.engine.MessageRate;
import io.github.flinksampling.internal.runtime.ForwardingCollector;
import io.github.flinksampling.internal.runtime.SamplingMetrics;
import io.github.flinksampling.internal.types.MessageTypes;
import io.github.flinksampling.internal.types.ResultTypes;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongToDoubleFunction;
import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/**
 * Samples a source's messages <b>before they are parsed</b>, and parses only those that it keeps.
 * Give it to any connector in place of your own schema.
 *
 * <pre>{@code
 * DeserializationSchema<Sampled<Click>> schema = SampledDeserializationSchema.atRate(0.01, json);
 * }</pre>
 *
 * <p>The sample is spread evenly over each subtask's messages, with IDS. The records of one message
 * are a unit. Nothing is checkpointed, so messages that are read again get new draws. Watermarks
 * and idleness see only kept records; for Kafka, {@code KafkaSampler} has no such limit.
 *
 * <p>Your schema must not rely on earlier messages, nor change a message's only record after
 * collecting it.
 *
 * @param <T> the type of the records
 * @since 0.3.0
 */
public final class SampledDeserializationSchema<T> implements DeserializationSchema<Sampled<T>> {
  private static final long serialVersionUID = 1L;

  /** Gives T in a first stage, and else Sampled of T. */
  private final DeserializationSchema<?> schema;

  private final boolean laterStage;
  private final TypeInformation<T> recordType;
  private final MessageRate rate;
  private final @Nullable Long seed;

  private transient @Nullable MessageDraws draws;
  private transient MessageRecords records;
  private transient LongToDoubleFunction probabilities;
  private transient SamplingMetrics metrics;

  private SampledDeserializationSchema(
      DeserializationSchema<?> schema,
      boolean laterStage,
      TypeInformation<T> recordType,
      MessageRate rate,
      @Nullable Long seed) {
    this.schema = schema;
    this.laterStage = laterStage;
    this.recordType = recordType;
    this.rate = rate;
    this.seed = seed;
  }

  /**
   * Keeps the share {@code rate} of the messages, such as 0.01.
   *
   * @throws IllegalArgumentException unless 0 &le; rate &le; 1, or if the schema's records are a
   *     sample already
   */
  public static <T> SampledDeserializationSchema<T> atRate(
      double rate, DeserializationSchema<T> schema) {
    return firstStage(MessageRate.constant(rate), schema, "resampleAtRate(..)");
  }

  /**
   * Keeps about {@code targetPerSubtask} messages in each period of the machine's clock. A schema
   * sees neither the parallelism nor the time of a message that it does not parse.
   *
   * @throws IllegalArgumentException unless the target and the period are positive, or if the
   *     schema's records are a sample already
   */
  public static <T> SampledDeserializationSchema<T> withinBudget(
      long targetPerSubtask, Duration period, DeserializationSchema<T> schema) {
    return firstStage(
        MessageRate.budget(targetPerSubtask, period), schema, "resampleWithinBudget(..)");
  }

  /** As {@link #atRate}, for messages that are a sample. The probabilities multiply. */
  public static <T> SampledDeserializationSchema<T> resampleAtRate(
      double rate, DeserializationSchema<Sampled<T>> schema) {
    return laterStage(MessageRate.constant(rate), schema);
  }

  /** As {@link #withinBudget}, for messages that are a sample. The probabilities multiply. */
  public static <T> SampledDeserializationSchema<T> resampleWithinBudget(
      long targetPerSubtask, Duration period, DeserializationSchema<Sampled<T>> schema) {
    return laterStage(MessageRate.budget(targetPerSubtask, period), schema);
  }

  private static <T> SampledDeserializationSchema<T> firstStage(
      MessageRate rate, DeserializationSchema<T> schema, String cure) {
    TypeInformation<T> type = MessageTypes.ofFirstStage(schema.getProducedType(), cure);
    return new SampledDeserializationSchema<>(schema, false, type, rate, null);
  }

  private static <T> SampledDeserializationSchema<T> laterStage(
      MessageRate rate, DeserializationSchema<Sampled<T>> schema) {
    TypeInformation<T> type = MessageTypes.ofLaterStage(schema.getProducedType());
    return new SampledDeserializationSchema<>(schema, true, type, rate, null);
  }

  /** A copy that, at a rate, keeps the same messages whenever it reads the same in one order. */
  public SampledDeserializationSchema<T> withSeed(long seed) {
    return new SampledDeserializationSchema<>(schema, laterStage, recordType, rate, seed);
  }

  @Initializer
  @Override
  public void open(InitializationContext context) throws Exception {
    schema.open(context);
    metrics = SamplingMetrics.of(context);
    rate.addMetrics(metrics);
    probabilities = rate.start(metrics);
    records = new MessageRecords();
    draws = new MessageDraws(seed);
  }

  @Override
  public void deserialize(byte @Nullable [] message, Collector<Sampled<T>> out) throws IOException {
    if (draws == null) {
      throw new IllegalStateException("Call open(..) before deserialize(..)");
    }
    double probability = probabilities.applyAsDouble(MessageRate.NOW);
    metrics.seen(1);
    metrics.offered(probability);
    if (draws.keeps(message, probability)) {
      metrics.selected();
      long name = draws.nameOfKept();
      records.emit(
          Sampled.of(name, probability),
          name,
          parsed -> parse(schema, message, parsed),
          kept -> out.collect(overAllStages(kept)));
    }
  }

  /**
   * The message's record, or null if it was not kept or has none.
   *
   * @throws IOException if it has several records
   */
  @Override
  public @Nullable Sampled<T> deserialize(byte @Nullable [] message) throws IOException {
    List<Sampled<T>> kept = new ArrayList<>(0);
    deserialize(message, new ForwardingCollector<>(kept::add));
    if (kept.size() > 1) {
      throw new IOException("A message has several records. Call deserialize(message, collector).");
    }
    return kept.isEmpty() ? null : kept.get(0);
  }

  private static <R> void parse(
      DeserializationSchema<R> schema, byte @Nullable [] message, Consumer<Object> out)
      throws IOException {
    schema.deserialize(message, new ForwardingCollector<>(out::accept));
  }

  @SuppressWarnings("unchecked") // The stage says what the schema gives.
  private Sampled<T> overAllStages(Sampled<?> kept) {
    return laterStage ? Sampled.flatten((Sampled<Sampled<T>>) kept) : (Sampled<T>) kept;
  }

  /** What your schema says of a kept record. It never sees the others. */
  @Override
  @SuppressWarnings("unchecked") // The stage says what the schema takes.
  public boolean isEndOfStream(@Nullable Sampled<T> next) {
    return next != null
        && ((DeserializationSchema<Object>) schema).isEndOfStream(laterStage ? next : next.value());
  }

  @Override
  public TypeInformation<Sampled<T>> getProducedType() {
    return ResultTypes.register(recordType, ResultTypes.sampled(recordType));
  }
}
