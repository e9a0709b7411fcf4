package io.github.flinksampling.benchmarks.job;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.flinksampling.benchmarks.report.Effort;
import io.github.flinksampling.benchmarks.report.Report;
import io.github.flinksampling.benchmarks.report.Series;
import io.github.flinksampling.benchmarks.report.Target;
import io.github.flinksampling.examples.broker.Broker;
import io.github.flinksampling.kafka.KafkaSampler;
import io.github.flinksampling.operators.SampledDeserializationSchema;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.serialization.AbstractDeserializationSchema;
import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.KafkaSourceBuilder;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.formats.avro.AvroDeserializationSchema;
import org.apache.flink.formats.avro.AvroSerializationSchema;
import org.apache.flink.formats.json.JsonDeserializationSchema;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Keeps 1% of a request log before parsing it, beside a coin after parsing and reading alone. */
public final class ParsingSections {
  private static final double RATE = 0.01;
  private static final int MESSAGES = 8_000_000;
  private static final int SIGN_OF_LIFE = 1_024;
  private static final int BATCH = 4_000;
  private static final String TOPIC = "requests";
  private static final String COLUMNS =
      ("`time` BIGINT, id STRING, service STRING, endpoint STRING, region STRING, customer STRING,"
              + " agent STRING, status INT, `bytes` BIGINT, millis DOUBLE")
          .replaceAll("(INT|STRING|DOUBLE)", "$1 NOT NULL");
  private static final Schema AVRO =
      SchemaBuilder.record("Request")
          .fields()
          .requiredLong("time")
          .requiredString("id")
          .requiredString("service")
          .requiredString("endpoint")
          .requiredString("region")
          .requiredString("customer")
          .requiredString("agent")
          .requiredInt("status")
          .requiredLong("bytes")
          .requiredDouble("millis")
          .endRecord();

  private ParsingSections() {}

  public static void jsonOnKafka(Effort effort, Report report) throws Exception {
    onKafka(
        "json", Request.asJson(), new JsonDeserializationSchema<>(Request.class), effort, report);
  }

  public static void avroOnKafka(Effort effort, Report report) throws Exception {
    onKafka("avro", asAvro(), AvroDeserializationSchema.forGeneric(AVRO), effort, report);
  }

  private static <T> void onKafka(
      String format, byte[][] values, DeserializationSchema<T> schema, Effort effort, Report report)
      throws Exception {
    int messages = effort.scaled(MESSAGES);
    report.heading(heading(format, values, "Kafka"));
    try (Cluster cluster = new Cluster();
        Broker broker = new Broker(cluster.directory())) {
      fill(broker, values, messages);
      String servers = broker.address();
      String connector =
          ("'connector' = 'kafka', 'topic' = '%s', 'properties.bootstrap.servers' = '%s',"
                  + " 'scan.startup.mode' = 'earliest-offset', 'scan.bounded.mode' = 'latest-offset'")
              .formatted(TOPIC, servers);
      var records = KafkaRecordDeserializationSchema.valueOnly(schema);
      BoundedRace race = new BoundedRace(messages);
      Series alone = race.enter(1.0 / SIGN_OF_LIFE, env -> read(env, servers, new Unread()));
      Series coin = race.enter(RATE, env -> read(env, servers, schema).filter(any -> flip()));
      Series sampler =
          race.enter(
              RATE,
              env ->
                  KafkaSampler.atRate(RATE)
                      .read(env, topic(servers), records, WatermarkStrategy.noWatermarks()));
      Series wrapped =
          race.enter(
              RATE, env -> read(env, servers, SampledDeserializationSchema.atRate(RATE, schema)));
      Series sqlCoin = race.enter(RATE, env -> sqlCoin(env, connector, format));
      Series sql = race.enter(RATE, env -> sqlSampled(env, connector, format));
      race.run(cluster, effort);

      Target overCoin = format.equals("json") ? Target.atLeast(3) : Target.NONE;
      Target overAlone = format.equals("json") ? Target.atLeast(0.85) : Target.NONE;
      report.speedup("coin / KafkaSampler", sampler, coin, overCoin);
      report.speedup("coin / SampledDeserializationSchema", wrapped, coin, overCoin);
      report.speedup("RAND() / the format", sql, sqlCoin, overCoin);
      report.speedup("reading alone / KafkaSampler", sampler, alone, overAlone);
      report.speedup("reading alone / SampledDeserializationSchema", wrapped, alone, overAlone);
      report.speedup("reading alone / the format", sql, alone, overAlone);
    }
  }

  public static void jsonInFiles(Effort effort, Report report) throws Exception {
    int messages = effort.scaled(MESSAGES);
    byte[][] values = Request.asJson();
    report.heading(heading("json", values, "a file"));
    try (Cluster cluster = new Cluster()) {
      Path file = cluster.directory().resolve("requests.jsonl");
      try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
        for (int i = 0; i < messages; i++) {
          out.write(values[i % values.length]);
          out.write('\n');
        }
      }
      String connector = "'connector' = 'filesystem', 'path' = '" + file + "'";
      BoundedRace race = new BoundedRace(messages);
      Series alone =
          race.enter(
              RATE,
              env -> sql(env, "line BYTES", connector + ", 'format' = 'raw'", "RAND() < " + RATE));
      Series coin = race.enter(RATE, env -> sqlCoin(env, connector, "json"));
      Series sampled = race.enter(RATE, env -> sqlSampled(env, connector, "json"));
      race.run(cluster, effort);
      report.speedup("RAND() / the format", sampled, coin, Target.atLeast(3));
      report.speedup("RAND() on unparsed lines / the format", sampled, alone, Target.NONE);
    }
  }

  private static String heading(String format, byte[][] values, String source) {
    return "1%% of %s messages of %d bytes from %s: the peer's time per message / ours"
        .formatted(format, values[0].length, source);
  }

  private static boolean flip() {
    return ThreadLocalRandom.current().nextDouble() < RATE;
  }

  private static void fill(Broker broker, byte[][] values, int messages) throws Exception {
    broker.createTopic(TOPIC, 4);
    for (int from = 0; from < messages; from += 100 * BATCH) {
      broker.send(
          IntStream.range(from, Math.min(messages, from + 100 * BATCH))
              .mapToObj(
                  i ->
                      new ProducerRecord<byte[], byte[]>(
                          TOPIC, i / BATCH % 4, null, values[i % values.length]))
              .toList());
    }
  }

  private static <T> KafkaSourceBuilder<T> topic(String servers) {
    return KafkaSource.<T>builder()
        .setBootstrapServers(servers)
        .setTopics(TOPIC)
        .setBounded(OffsetsInitializer.latest());
  }

  private static <T> DataStream<T> read(
      StreamExecutionEnvironment env, String servers, DeserializationSchema<T> schema) {
    KafkaSource<T> source =
        ParsingSections.<T>topic(servers).setValueOnlyDeserializer(schema).build();
    return env.fromSource(source, WatermarkStrategy.noWatermarks(), TOPIC);
  }

  private static DataStream<?> sqlCoin(
      StreamExecutionEnvironment env, String connector, String format) {
    return sql(env, COLUMNS, connector + ", 'format' = '" + format + "'", "RAND() < " + RATE);
  }

  private static DataStream<?> sqlSampled(
      StreamExecutionEnvironment env, String connector, String format) {
    String options =
        "%s, 'format' = 'sampled', 'sampled.format' = '%s', 'sampled.rate' = '%s'"
            .formatted(connector, format, RATE);
    return sql(env, COLUMNS + ", inclusion_probability DOUBLE", options, "TRUE");
  }

  private static DataStream<?> sql(
      StreamExecutionEnvironment env, String columns, String options, String condition) {
    StreamTableEnvironment tables = StreamTableEnvironment.create(env);
    tables.executeSql("CREATE TABLE t (%s) WITH (%s)".formatted(columns, options));
    return tables.toDataStream(tables.sqlQuery("SELECT * FROM t WHERE " + condition));
  }

  private static byte[][] asAvro() throws IOException {
    AvroSerializationSchema<GenericRecord> writer = AvroSerializationSchema.forGeneric(AVRO);
    byte[][] messages = Request.asJson();
    ObjectMapper mapper = new ObjectMapper();
    for (int i = 0; i < messages.length; i++) {
      GenericRecord record = new GenericData.Record(AVRO);
      var json = mapper.readTree(messages[i]);
      for (Schema.Field field : AVRO.getFields()) {
        var value = json.path(field.name());
        record.put(field.pos(), value.isNumber() ? value.numberValue() : value.asText());
      }
      messages[i] = writer.serialize(record);
    }
    return messages;
  }

  /** Looks at no message, and gives just enough records to be timed by. */
  private static final class Unread extends AbstractDeserializationSchema<Long> {
    private static final long serialVersionUID = 1L;
    private long count;

    @Override
    public @Nullable Long deserialize(byte[] message) {
      return count++ % SIGN_OF_LIFE == 0 ? Long.valueOf(count) : null;
    }
  }
}
