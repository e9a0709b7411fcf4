package io.github.flinksampling.kafka;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.Seeds;
import io.github.flinksampling.core.internal.messages.MessageDraws;
import io.github.flinksampling.core.internal.messages.MessageRecords;
import io.github.flinksampling.internal.engine.MessageRate;
import io.github.flinksampling.internal.engine.WholeKeysEngine;
import io.github.flinksampling.internal.runtime.ForwardingCollector;
import io.github.flinksampling.internal.runtime.SamplingMetrics;
import io.github.flinksampling.operators.SamplingTypes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongToDoubleFunction;
import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.types.Either;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Gives kept records on the right. On the left it gives a dropped record whenever a partition's
 * {@link Pulse} is due, which only the watermark generator is to see.
 */
final class SamplingDeserializer<T>
    implements KafkaRecordDeserializationSchema<Either<T, Sampled<T>>> {
  private static final long serialVersionUID = 1L;
  private static final byte[] NO_KEY = {};

  private final KafkaRecordDeserializationSchema<T> schema;
  private final MessageRate rate;
  private final @Nullable MessageKey key;
  private final @Nullable Long seed;

  private transient SamplingMetrics metrics;
  private transient MessageRecords records;
  private transient Map<TopicPartition, Partition> partitions;
  private transient @Nullable Partition latest;
  private transient @Nullable WholeKeysEngine<byte[]> wholeKeys;

  SamplingDeserializer(
      KafkaRecordDeserializationSchema<T> schema,
      MessageRate rate,
      @Nullable MessageKey key,
      @Nullable Long seed) {
    this.schema = schema;
    this.rate = rate;
    this.key = key;
    this.seed = seed;
  }

  @Initializer
  @Override
  public void open(DeserializationSchema.InitializationContext context) throws Exception {
    schema.open(context);
    metrics = SamplingMetrics.of(context);
    rate.addMetrics(metrics);
    records = new MessageRecords();
    partitions = new HashMap<>();
    latest = null;
    if (key != null) {
      double share = rate.start(metrics).applyAsDouble(MessageRate.NOW);
      wholeKeys = new WholeKeysEngine<>(key.keys, bytes -> bytes, bytes -> share);
      wholeKeys.addMetrics(metrics);
    }
  }

  @Override
  public void deserialize(
      ConsumerRecord<byte[], byte[]> message, Collector<Either<T, Sampled<T>>> out)
      throws IOException {
    Partition partition = partitionOf(message);
    metrics.seen(1);
    Sampled<byte[]> kept = decide(message, partition);
    if (kept != null) {
      metrics.selected();
      emit(message, kept, partition.pulse, out);
    } else if (partition.pulse.isDue(message.timestamp())) {
      showToWatermarks(message, partition.pulse, out);
    }
  }

  /** How the message was kept over all stages, or null. */
  private @Nullable Sampled<byte[]> decide(
      ConsumerRecord<byte[], byte[]> message, Partition partition) throws IOException {
    byte[] bytes = key == null ? null : key.of(message);
    if (bytes != null && wholeKeys != null) {
      Sampled<byte[]> earlier = SampleHeaders.read(message, bytes);
      Sampled<byte[]> kept = wholeKeys.offerKey(bytes, bytes, earlier, metrics);
      return kept == null ? null : after(earlier, kept);
    }
    if (key != null && !partition.hasLackedKey) {
      partition.hasLackedKey = true;
      metrics.warnOnce("A message lacks " + key + ". Such messages are sampled one by one.");
    }
    double probability = partition.probabilities.applyAsDouble(message.timestamp());
    metrics.offered(probability);
    return partition.draws.keeps(message.value(), probability)
        ? after(SampleHeaders.read(message, NO_KEY), Sampled.of(NO_KEY, probability))
        : null;
  }

  private static <V> Sampled<V> after(@Nullable Sampled<V> earlier, Sampled<V> kept) {
    return earlier == null ? kept : Sampled.flatten(kept.withValue(earlier));
  }

  private void emit(
      ConsumerRecord<byte[], byte[]> message,
      Sampled<?> kept,
      Pulse pulse,
      Collector<Either<T, Sampled<T>>> out)
      throws IOException {
    records.<T>emit(
        kept,
        Seeds.ofOffset(0, message.topic(), message.partition(), message.offset()),
        parsed -> schema.deserialize(message, new ForwardingCollector<>(parsed)),
        record -> {
          out.collect(Either.Right(record));
          pulse.beat(message.timestamp());
        });
  }

  private void showToWatermarks(
      ConsumerRecord<byte[], byte[]> message, Pulse pulse, Collector<Either<T, Sampled<T>>> out) {
    List<T> parsed = new ArrayList<>(1);
    try {
      schema.deserialize(message, new ForwardingCollector<>(parsed::add));
    } catch (IOException | RuntimeException e) {
      // It is not in the sample, so whether the job fails must not hang on the clock.
      metrics.invalid();
      return;
    }
    for (T record : parsed) {
      out.collect(Either.Left(record));
      pulse.beat(message.timestamp());
    }
  }

  /** Messages come in runs of one partition. */
  private Partition partitionOf(ConsumerRecord<?, ?> message) {
    if (latest == null
        || latest.name.partition() != message.partition()
        || !latest.name.topic().equals(message.topic())) {
      latest =
          partitions.computeIfAbsent(
              new TopicPartition(message.topic(), message.partition()),
              name -> new Partition(name, rate.start(metrics), seedAt(message)));
    }
    return latest;
  }

  private @Nullable Long seedAt(ConsumerRecord<?, ?> first) {
    return seed == null
        ? null
        : Seeds.ofOffset(seed, first.topic(), first.partition(), first.offset());
  }

  @Override
  public TypeInformation<Either<T, Sampled<T>>> getProducedType() {
    TypeInformation<T> type = schema.getProducedType();
    return Types.EITHER(type, SamplingTypes.sampled(type));
  }

  private static final class Partition {
    final TopicPartition name;
    final LongToDoubleFunction probabilities;
    final MessageDraws draws;
    final Pulse pulse = new Pulse();
    boolean hasLackedKey;

    Partition(TopicPartition name, LongToDoubleFunction probabilities, @Nullable Long seed) {
      this.name = name;
      this.probabilities = probabilities;
      this.draws = new MessageDraws(seed);
    }
  }
}
