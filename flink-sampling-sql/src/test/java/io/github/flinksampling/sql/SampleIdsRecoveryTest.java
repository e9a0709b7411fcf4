package io.github.flinksampling.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(120)
@Tag("slow")
class SampleIdsRecoveryTest {
  private static final RecoverableQuery QUERY = query("rate => 0.23, seed => 7");
  private static List<Row> unbroken;

  @TempDir Path folder;

  @BeforeAll
  static void runUnbroken() throws Exception {
    unbroken = QUERY.runUnbroken();
    assertThat(unbroken).hasSizeBetween(3 * 55, 3 * 56);
  }

  @Test
  void stateSurvivesASavepointIntoAnotherBackendAndParallelism() throws Exception {
    assertContinuesUnbroken(QUERY.restore(QUERY.save(folder, "rocksdb"), "hashmap"));
  }

  /** Also pins the draws that a seed gives: the savepoint holds those of its day. */
  @Test
  void theCommittedSavepointRestores() throws Exception {
    assertContinuesUnbroken(QUERY.restore(committed(), "rocksdb"));
  }

  @Test
  void knownKeysIgnoreAChangedSeed() throws Exception {
    assertContinuesUnbroken(query("rate => 0.23").restore(committed(), "hashmap"));
  }

  @Test
  void aChangedRateContinuesTheCount() throws Exception {
    List<Row> rows =
        new ArrayList<>(query("rate => 0.45, seed => 7").restore(committed(), "hashmap"));
    assertThat(rows).allMatch(row -> row.getField(1).equals(0.45));
    unbroken.stream().filter(row -> number(row) < RecoverableQuery.CUT).forEach(rows::add);

    // Per key, 50 rows at 0.23 and 190 at 0.45 sum to 97.
    assertThat(
            rows.stream()
                .collect(Collectors.groupingBy(row -> number(row) % 3, Collectors.counting()))
                .values())
        .containsExactly(97L, 97L, 97L);
  }

  @Test
  void failuresLeaveTheOutputUnchanged() throws Exception {
    assertThat(QUERY.runFailing(4, "hashmap", false, true))
        .containsExactlyInAnyOrderElementsOf(unbroken);
  }

  @ParameterizedTest
  @CsvSource({
    "hashmap, false, false",
    "hashmap, true, true",
    "rocksdb, false, true",
    "rocksdb, true, false"
  })
  void manyFailuresLeaveTheOutputUnchanged(String backend, boolean unaligned, boolean objectReuse)
      throws Exception {
    assertThat(QUERY.runFailing(15, backend, unaligned, objectReuse))
        .containsExactlyInAnyOrderElementsOf(unbroken);
  }

  private Path committed() throws Exception {
    return QUERY.committed("ids-v1-flink-2.3", folder);
  }

  private static void assertContinuesUnbroken(List<Row> rows) {
    assertThat(rows)
        .containsExactlyInAnyOrderElementsOf(
            unbroken.stream().filter(row -> number(row) >= RecoverableQuery.CUT).toList());
  }

  private static RecoverableQuery query(String arguments) {
    return new RecoverableQuery(
        "SELECT n, inclusion_probability FROM SAMPLE_IDS(input => TABLE keyed PARTITION BY k, "
            + arguments
            + ", uid => 'ids')");
  }

  private static long number(Row row) {
    return row.getFieldAs(0);
  }
}
