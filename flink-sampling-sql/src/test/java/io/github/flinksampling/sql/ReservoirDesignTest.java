package io.github.flinksampling.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.reservoir.ReservoirMethod;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.ExactDesigns;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Thousands of equal groups in one query are the repeated draws, so these checks also fail if
 * groups or windows share draws. Each has the false-alarm rate of {@link DesignChecks}.
 */
@Tag("slow")
class ReservoirDesignTest {
  private static final double[] WEIGHTS = {1, 2, 3, 4, 5};
  private static final int GROUPS = 10_000;

  /** A reservoir aggregate with fixed draws, for one subtask. */
  public static final class Seeded extends ReservoirAggregate {
    private static final long serialVersionUID = 1L;
    private final ReservoirAggregate function;

    Seeded(ReservoirAggregate function) {
      this.function = function;
    }

    @Override
    String name() {
      return function.name();
    }

    @Override
    ReservoirMethod method(int size) {
      return function.method(size);
    }

    @Override
    long firstSeed() {
      return 1;
    }
  }

  @Test
  void groupsAndWindowsDrawTheExactDesigns() {
    List<Row> rows =
        session()
            .rows(
                """
                SELECT chao(2, MOD(n, 5) + 1, MOD(n, 5)), pivotal(2, MOD(n, 5) + 1, MOD(n, 5))
                FROM TABLE(TUMBLE(TABLE numbers, DESCRIPTOR(ts), INTERVAL '10' MINUTE))
                GROUP BY window_start, window_end, MOD(n / 5, 120)""");

    assertThat(rows).hasSize(GROUPS);
    Map<Long, Double> pivotal = ExactDesigns.pivotal(ExactDesigns.inclusion(2, WEIGHTS));
    DesignChecks.assertDesign(ExactDesigns.chao(2, WEIGHTS), masks(rows, 0));
    DesignChecks.assertDesign(pivotal, masks(rows, 1));
    assertThatThrownBy(() -> DesignChecks.assertDesign(pivotal, masks(rows, 0)))
        .isInstanceOf(AssertionError.class);
  }

  /**
   * Each window of ten rows is merged from two slices of five. Only disjoint windows are counted.
   */
  @Test
  void mergedSlicesSelectAsOftenAsTheyReport() {
    List<Row> rows =
        session()
            .rows(
                """
                SELECT chao(2, MOD(n, 10) + 1, MOD(n, 10)), pivotal(2, MOD(n, 10) + 1, MOD(n, 10)),
                  SECOND(window_end)
                FROM TABLE(HOP(TABLE numbers, DESCRIPTOR(ts), INTERVAL '5' SECOND, INTERVAL '10' SECOND))
                GROUP BY window_start, window_end""");
    rows.removeIf(row -> row.<Long>getFieldAs(2) % 10 != 0);

    assertThat(rows).hasSize(GROUPS / 2);
    double[] expected =
        ExactDesigns.inclusion(2, IntStream.rangeClosed(1, 10).asDoubleStream().toArray());
    for (int function : new int[] {0, 1}) {
      DesignChecks.assertInclusion(
          expected, rows.size(), run -> sample(rows.get((int) run), function));
    }
  }

  /** With no periodic watermarks, Flink hands over the same bundles of rows in every run. */
  private static Sql session() {
    Sql sql = Sql.streaming(1, "pipeline.auto-watermark-interval=0").withNumbers(GROUPS * 5L);
    sql.tables.createTemporarySystemFunction("chao", new Seeded(new SampleChao()));
    sql.tables.createTemporarySystemFunction("pivotal", new Seeded(new SamplePivotal()));
    return sql;
  }

  private static long[] masks(List<Row> rows, int field) {
    return rows.stream().mapToLong(row -> ExactDesigns.mask(sample(row, field))).toArray();
  }

  private static List<Sampled<Integer>> sample(Row row, int field) {
    return Arrays.stream(row.<Row[]>getFieldAs(field))
        .map(unit -> Sampled.of(unit.<Number>getFieldAs(0).intValue(), unit.<Double>getFieldAs(1)))
        .toList();
  }
}
