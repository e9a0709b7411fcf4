package io.github.flinksampling.kafka;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.consistent.WholeKeys;
import io.github.flinksampling.internal.engine.MessageRate;
import io.github.flinksampling.internal.types.MessageTypes;
import java.time.Duration;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.source.KafkaSourceBuilder;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.streaming.api.datastream.DataStreamSource;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.types.Either;
import org.jspecify.annotations.Nullable;

/**
 * Reads a sample of a Kafka topic, and <b>parses only what it keeps</b>. Use it in place of {@code
 * env.fromSource}.
 *
 * <pre>{@code
 * KafkaSampler.atRate(0.01).read(env, topic, valueOnly(json), watermarks).uid("clicks");
 * }</pre>
 *
 * <p>A probability in a message's headers, as {@link SampledRecordSerializationSchema} writes it,
 * is multiplied in. The records of one message are a unit. A few dropped messages are parsed too,
 * so that watermarks and idleness follow the whole topic. Only the offsets are checkpointed, so
 * messages that are read again get new draws, unless they are kept by key. Immutable.
 *
 * @since 0.3.0
 */
public final class KafkaSampler {
  private final MessageRate rate;
  private final @Nullable MessageKey key;
  private final @Nullable Long seed;

  private KafkaSampler(MessageRate rate, @Nullable MessageKey key, @Nullable Long seed) {
    this.rate = rate;
    this.key = key;
    this.seed = seed;
  }

  /**
   * Keeps the share {@code rate} of each partition, spread evenly over it. The rate 1 reads a
   * sampled topic as it is.
   *
   * @throws IllegalArgumentException unless 0 &le; rate &le; 1
   */
  public static KafkaSampler atRate(double rate) {
    return new KafkaSampler(MessageRate.constant(rate), null, null);
  }

  /**
   * Keeps about {@code targetPerPartition} messages in each period of their Kafka timestamps.
   *
   * @throws IllegalArgumentException unless the target and the period are positive
   */
  public static KafkaSampler withinBudget(long targetPerPartition, Duration period) {
    return new KafkaSampler(MessageRate.budget(targetPerPartition, period), null, null);
  }

  /**
   * Keeps the share {@code rate} of the Kafka keys, with all their messages. A key in UTF-8 is kept
   * exactly if {@code ConsistentSampler} keeps that text. A message without a key is sampled by
   * itself.
   *
   * @throws IllegalArgumentException unless 0 &le; rate &le; 1
   */
  public static KafkaSampler keepWholeByKey(double rate) {
    return new KafkaSampler(
        MessageRate.constant(rate), new MessageKey(null, new WholeKeys()), null);
  }

  /** As {@link #keepWholeByKey}, with the last value of a header as the key. */
  public static KafkaSampler keepWholeByHeader(String header, double rate) {
    if (header == null || header.isEmpty()) {
      throw new IllegalArgumentException("The header needs a name");
    }
    return new KafkaSampler(
        MessageRate.constant(rate), new MessageKey(header, new WholeKeys()), null);
  }

  /**
   * Keeps other keys, independently of those under any other salt. The default is "".
   *
   * @throws IllegalStateException unless this sampler keeps whole keys
   */
  public KafkaSampler withSalt(String salt) {
    if (key == null) {
      throw new IllegalStateException("Only whole keys have a salt. A share takes withSeed(..).");
    }
    return new KafkaSampler(rate, key.saltedBy(salt), seed);
  }

  /** Keeps the same messages whenever it reads a partition from the same offset. */
  public KafkaSampler withSeed(long seed) {
    return new KafkaSampler(rate, key, seed);
  }

  /**
   * Adds the source to a job. A uid, name, parallelism or slot sharing group that you give the
   * result is the source's.
   *
   * @param topic the source's settings. This sets its deserializer, and builds it
   * @param schema parses a message. It must not rely on earlier messages, nor change a message's
   *     only record after collecting it
   * @param watermarks as for the whole topic
   * @throws IllegalArgumentException if the schema's records are a sample already
   */
  public <T> SingleOutputStreamOperator<Sampled<T>> read(
      StreamExecutionEnvironment env,
      KafkaSourceBuilder<?> topic,
      KafkaRecordDeserializationSchema<T> schema,
      WatermarkStrategy<T> watermarks) {
    TypeInformation<T> records =
        MessageTypes.ofFirstStage(schema.getProducedType(), "resample(..)");
    return SampledSource.of(source(env, topic, schema, watermarks), kept -> kept, records);
  }

  /** As {@link #read}, where the probability of earlier stages is in the messages' values. */
  public <T> SingleOutputStreamOperator<Sampled<T>> resample(
      StreamExecutionEnvironment env,
      KafkaSourceBuilder<?> topic,
      KafkaRecordDeserializationSchema<Sampled<T>> schema,
      WatermarkStrategy<Sampled<T>> watermarks) {
    TypeInformation<T> records = MessageTypes.ofLaterStage(schema.getProducedType());
    return SampledSource.of(source(env, topic, schema, watermarks), Sampled::flatten, records);
  }

  @SuppressWarnings("unchecked") // The builder's type is only that of its deserializer.
  private <R> DataStreamSource<Either<R, Sampled<R>>> source(
      StreamExecutionEnvironment env,
      KafkaSourceBuilder<?> topic,
      KafkaRecordDeserializationSchema<R> schema,
      WatermarkStrategy<R> watermarks) {
    return env.fromSource(
        ((KafkaSourceBuilder<Either<R, Sampled<R>>>) topic)
            .setDeserializer(new SamplingDeserializer<>(schema, rate, key, seed))
            .build(),
        new WatermarksOfAll<>(env.clean(watermarks)),
        "KafkaSampler");
  }
}
