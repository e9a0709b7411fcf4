package io.github.flinksampling.system.harness;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.operators.SampledStreams;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.types.Row;
import org.apache.flink.util.InstantiationUtil;

/** How a sample gets from a stage of a chain to the next, or to the question. */
enum Link {
  DIRECT,
  MAPPED,
  ROWS,

  /** Flink's serializer. This link and those below end the job. */
  BYTES,
  JSON,

  /** The three columns of the stored form as text, with 15 digits of the probability. */
  TEXT,

  /** A fault: probabilities are reported 3% too low. */
  SLIGHTLY_OFF,

  /** A fault: the unit is dropped. */
  WITHOUT_UNIT;

  static final Link[] SOUND = {DIRECT, MAPPED, ROWS, BYTES, JSON, TEXT};

  private static final ObjectMapper MAPPER = new ObjectMapper();
  private static final TypeReference<Sampled<Visit>> SAMPLED = new TypeReference<>() {};
  private static final TypeSerializer<Sampled<Visit>> SERIALIZER =
      Feed.SAMPLED.createSerializer(new SerializerConfigImpl());

  boolean endsTheJob() {
    return compareTo(BYTES) >= 0;
  }

  DataStream<Sampled<Visit>> inTheJob(DataStream<Sampled<Visit>> sample) {
    return switch (this) {
      case MAPPED -> SampledStreams.mapValues(sample, visit -> visit, Feed.VISIT);
      case ROWS ->
          SampledStreams.fromRows(SampledStreams.toStoredRows(sample), Link::visitOf, Feed.VISIT);
      default -> sample;
    };
  }

  Sampled<Visit> afterTheJob(Sampled<Visit> kept) throws IOException {
    return switch (this) {
      case BYTES ->
          InstantiationUtil.deserializeFromByteArray(
              SERIALIZER, InstantiationUtil.serializeToByteArray(SERIALIZER, kept));
      case JSON -> MAPPER.readValue(MAPPER.writeValueAsBytes(kept), SAMPLED);
      case TEXT -> {
        BigDecimal digits = BigDecimal.valueOf(kept.probability()).round(new MathContext(15));
        yield Sampled.of(kept.value(), digits.doubleValue(), kept.unit()).withStamp(kept.stamp());
      }
      case SLIGHTLY_OFF -> Sampled.of(kept.value(), 0.97 * kept.probability(), kept.unit());
      case WITHOUT_UNIT -> Sampled.of(kept.value(), kept.probability());
      default -> kept;
    };
  }

  private static Visit visitOf(Row row) {
    return new Visit(
        row.getFieldAs("run"),
        row.getFieldAs("time"),
        row.getFieldAs("site"),
        row.getFieldAs("kind"),
        row.getFieldAs("user"),
        row.getFieldAs("trace"),
        row.getFieldAs("error"),
        row.getFieldAs("size"),
        row.getFieldAs("value"),
        row.getFieldAs("traceState"));
  }
}
