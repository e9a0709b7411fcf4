package io.github.flinksampling.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.sql.Sql;
import java.util.List;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;

/** The SQL jar's format, tested here because this module has the connector and a broker. */
class SampledFormatOnKafkaTest extends WithBroker {
  private final Sql sql = new Sql(false, 1);

  private void table(String name, String columns, String topic, String options) {
    sql.tables.executeSql(
        """
        CREATE TABLE %s (%s) WITH ('connector' = 'kafka', 'topic' = '%s',
          'properties.bootstrap.servers' = '%s', 'scan.startup.mode' = 'earliest-offset',
          'scan.bounded.mode' = 'latest-offset', %s)"""
            .formatted(name, columns, topic, broker.address(), options));
  }

  private static String sampled(String prefix, String format) {
    return "'%sformat' = 'sampled', '%1$ssampled.format' = '%s', '%1$ssampled.rate' = '0.01'"
        .formatted(prefix, format);
  }

  @Test
  void keysMetadataTombstonesAndInnerOptionsWork() throws Exception {
    String topic =
        topic(
            1,
            4000,
            i ->
                new Message(
                    0,
                    START,
                    "k" + i,
                    i % 4 == 0 ? null : "{\"at\": \"2001-01-01T00:00:00\", \"n\": " + i + "}"));
    table(
        "t",
        "k STRING, inclusion_probability DOUBLE, `at` TIMESTAMP(0), n BIGINT, `offset` BIGINT METADATA",
        topic,
        sampled("value.", "json")
            + ", 'value.sampled.json.timestamp-format.standard' = 'ISO-8601', 'key.format' = 'raw',"
            + " 'key.fields' = 'k', 'value.fields-include' = 'EXCEPT_KEY'");

    assertThat(
            sql.rows(
                "SELECT k = 'k' || CAST(n AS STRING), n = `offset`, YEAR(`at`), inclusion_probability FROM t"))
        .hasSize(30)
        .containsOnly(Row.of(true, true, 2001L, 0.01));
  }

  @Test
  void theInnerFormatsMetadataArePassedOn() throws Exception {
    table(
        "t",
        "inclusion_probability DOUBLE, word STRING, size INT METADATA FROM 'value.length',"
            + " `partition` INT METADATA",
        topic(1, 500, i -> new Message(0, START, null, "four")),
        sampled("", "length"));

    assertThat(sql.rows("SELECT * FROM t")).hasSize(5).containsOnly(Row.of(0.01, "four", 4, 0));
  }

  @Test
  void avroIsSampledAndItsSampleIsSampledAgain() throws Exception {
    String full = topic(1);
    String sample = topic(1);
    String columns = "n BIGINT, inclusion_probability DOUBLE";
    table("whole", "n BIGINT", full, "'format' = 'avro'");
    table("first_stage", columns, full, sampled("", "avro"));
    table("stored", columns, sample, "'format' = 'avro'");
    table("second_stage", columns, sample, sampled("", "avro") + ", 'sampled.resample' = 'true'");
    sql.tables.createTemporaryView("numbers", sql.streams.fromSequence(0, 49_999));
    sql.tables.executeSql("INSERT INTO whole SELECT * FROM numbers").await();
    sql.tables.executeSql("INSERT INTO stored SELECT * FROM first_stage").await();

    List<Row> rows = sql.rows("SELECT n / 10000, inclusion_probability FROM second_stage");

    assertThat(rows)
        .hasSize(5)
        .doesNotHaveDuplicates()
        .allMatch(row -> row.getField(1).equals(0.01 * 0.01));
  }

  @Test
  void anUpsertTopicAndAMisplacedOptionAreRefused() {
    sql.tables.executeSql(
        """
        CREATE TABLE upserts (k STRING PRIMARY KEY NOT ENFORCED, inclusion_probability DOUBLE)
        WITH ('connector' = 'upsert-kafka', 'topic' = 't', 'properties.bootstrap.servers' = '%s',
          'key.format' = 'raw', %s)"""
            .formatted(broker.address(), sampled("value.", "json")));
    table("t", "inclusion_probability DOUBLE", "t", sampled("", "json") + ", 'sampled.sead' = '1'");

    assertThatThrownBy(() -> sql.tables.explainSql("TABLE upserts"))
        .hasStackTraceContaining("SAMPLE_UNIT");
    assertThatThrownBy(() -> sql.tables.explainSql("TABLE t"))
        .hasStackTraceContaining("sampled.sead");
  }
}
