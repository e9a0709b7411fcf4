package io.github.flinksampling.sql;

import io.github.flinksampling.core.testing.Golden;
import java.util.List;
import org.apache.flink.types.Row;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Pins how SAMPLE_IDS derives a partition's seed from its call, its key and an earlier stage. */
class SqlSeededOutputTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "keys of each type | k, s, d, f, b, t, bin, r | seed => 7",
        "a uid | k | seed => 7, uid => 'other'",
        "a later stage | k | seed => 7, earlier_probability => DESCRIPTOR(p)"
      })
  void sampleIds(String name, String key, String arguments) throws Exception {
    List<Row> rows =
        Sql.streaming(1)
            .withNumbers(300)
            .run(
                "CREATE TEMPORARY VIEW v AS SELECT n, k, CAST(k AS STRING) AS s,"
                    + " CAST(k AS DECIMAL(5, 2)) AS d, CAST(k AS DOUBLE) AS f, k = 0 AS b,"
                    + " TO_TIMESTAMP_LTZ(k, 3) AS t, ENCODE(CAST(k AS STRING), 'UTF-8') AS bin,"
                    + " ROW(k, ARRAY[NULLIF(k, 1)]) AS r, 0.5 AS p"
                    + " FROM (SELECT n, MOD(n, 3) AS k FROM numbers)")
            .rows(
                "SELECT n FROM SAMPLE_IDS(input => TABLE v PARTITION BY (%s), rate => 0.2, %s)"
                    .formatted(key, arguments));
    Golden.assertUnchanged(SqlSeededOutputTest.class, name, rows);
  }
}
