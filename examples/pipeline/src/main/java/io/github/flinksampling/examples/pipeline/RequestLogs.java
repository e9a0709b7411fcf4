package io.github.flinksampling.examples.pipeline;

import static org.apache.flink.api.common.eventtime.WatermarkStrategy.noWatermarks;
import static org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema.valueOnly;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.rules.Rule;
import io.github.flinksampling.core.rules.Rules;
import io.github.flinksampling.kafka.KafkaSampler;
import io.github.flinksampling.operators.RuleSampler;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import org.apache.flink.api.common.serialization.AbstractDeserializationSchema;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.file.sink.FileSink;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.KafkaSourceBuilder;
import org.apache.flink.core.fs.Path;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.filesystem.rollingpolicies.OnCheckpointRollingPolicy;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Stores every failed request and a sample of the others as JSON Lines, exactly once. */
public final class RequestLogs {
  private static final ObjectMapper JSON = new ObjectMapper();

  @JsonIgnoreProperties(ignoreUnknown = true)
  public record Request(
      long id,
      long time,
      String endpoint,
      int status,
      int millis,
      long bytes,
      String client,
      String agent) {}

  private RequestLogs() {}

  public static void main(String[] args) throws Exception {
    if (args.length != 2) {
      throw new IllegalArgumentException("Usage: RequestLogs SERVERS FOLDER");
    }
    var env = StreamExecutionEnvironment.getExecutionEnvironment();
    build(env, args[0], args[1]);
    env.execute("Sample request logs");
  }

  static void build(StreamExecutionEnvironment env, String servers, String folder) {
    // Files are committed at checkpoints.
    if (!env.getCheckpointConfig().isCheckpointingEnabled()) {
      env.enableCheckpointing(Duration.ofMinutes(1).toMillis());
    }

    // The first stage drops messages unread, so errors need a topic of their own to be all kept.
    var json = valueOnly(new Json<>(Request.class));
    DataStream<Sampled<Request>> requests =
        KafkaSampler.atRate(0.1)
            .read(env, topic(servers, "requests"), json, noWatermarks())
            .uid("requests");
    DataStream<Sampled<Request>> errors =
        KafkaSampler.atRate(1)
            .read(env, topic(servers, "errors"), json, noWatermarks())
            .uid("errors");

    // Each message of this topic replaces all rules.
    KafkaSource<Rules> sets =
        RequestLogs.<Rules>topic(servers, "rules")
            .setValueOnlyDeserializer(new Json<>(Rules.class))
            .build();
    DataStream<Rules> updates =
        env.fromSource(sets, noWatermarks(), "rules").uid("rules").setParallelism(1);
    Rules rules =
        Rules.of(
            Rule.named("errors").whereRange("status", 500, 600).keepAll(),
            Rule.named("rest").withinBudget(200, Duration.ofMinutes(1)));

    // Name what the dashboard groups by and what it sums.
    var by = Dimensions.of("endpoint", Request::endpoint).and("status", Request::status);
    var invalid = new OutputTag<>("invalid", TypeInformation.of(Request.class));
    var sample =
        RuleSampler.of(by, rules)
            .withDealing(BalancingVariables.of("bytes", Request::bytes))
            .withInvalidRecordsTo(invalid)
            .resampleBeforeShuffle(requests.union(errors), updates)
            .uid("sampler");
    sample.sinkTo(files(folder)).uid("files");
    // A measure such as NaN would otherwise fail the job again after each restart.
    sample.getSideOutput(invalid).printToErr().uid("invalid");
  }

  static <T> KafkaSourceBuilder<T> topic(String servers, String name) {
    return KafkaSource.<T>builder()
        .setBootstrapServers(servers)
        .setTopics(name)
        .setGroupId("sampling-" + name)
        .setProperty("isolation.level", "read_committed");
  }

  static FileSink<Sampled<Request>> files(String folder) {
    return FileSink.forRowFormat(new Path(folder), RequestLogs::writeRow)
        .withRollingPolicy(OnCheckpointRollingPolicy.build())
        .build();
  }

  /** The stored form: the record's own columns, and how it was kept over both stages. */
  private static void writeRow(Sampled<Request> kept, OutputStream out) throws IOException {
    ObjectNode row = JSON.valueToTree(kept.value());
    row.put("inclusion_probability", kept.probability()).put("inclusion_key_hash", kept.unit());
    out.write(JSON.writeValueAsBytes(row));
    out.write('\n');
  }

  /** Skips a broken message, which would otherwise fail the job again after each restart. */
  static final class Json<T> extends AbstractDeserializationSchema<T> {
    private static final long serialVersionUID = 1L;
    private final Class<T> type;

    Json(Class<T> type) {
      super(type);
      this.type = type;
    }

    @Override
    public @Nullable T deserialize(byte @Nullable [] message) {
      try {
        return message == null ? null : JSON.readValue(message, type);
      } catch (IOException e) {
        LoggerFactory.getLogger(RequestLogs.class).warn("Skipped a message: {}", e.getMessage());
        return null;
      }
    }
  }
}
