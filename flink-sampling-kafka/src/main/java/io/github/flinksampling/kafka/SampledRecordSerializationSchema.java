package io.github.flinksampling.kafka;

import io.github.flinksampling.core.Sampled;
import java.util.Objects;
import org.apache.flink.api.common.serialization.SerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Writes a sample to Kafka. Your schema writes the record, and this adds the headers {@code
 * inclusion_probability} and, for a record with a unit, {@code inclusion_key_hash}. Both are text,
 * and {@link KafkaSampler} reads them.
 *
 * @param <T> the type of the records
 * @since 0.3.0
 */
public final class SampledRecordSerializationSchema<T>
    implements KafkaRecordSerializationSchema<Sampled<T>> {
  private static final long serialVersionUID = 1L;

  private final KafkaRecordSerializationSchema<T> schema;

  /** Wraps the schema that you would give a {@code KafkaSink} of unsampled records. */
  public SampledRecordSerializationSchema(KafkaRecordSerializationSchema<T> schema) {
    this.schema = Objects.requireNonNull(schema, "schema");
  }

  @Override
  public void open(SerializationSchema.InitializationContext context, KafkaSinkContext sinkContext)
      throws Exception {
    schema.open(context, sinkContext);
  }

  @Override
  public @Nullable ProducerRecord<byte[], byte[]> serialize(
      Sampled<T> record, KafkaSinkContext context, @Nullable Long timestamp) {
    ProducerRecord<byte[], byte[]> message = schema.serialize(record.value(), context, timestamp);
    if (message != null) {
      SampleHeaders.write(record, message.headers());
    }
    return message;
  }
}
