package io.github.flinksampling.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.operators.IdsSampler;
import io.github.flinksampling.operators.SampledStreams;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;

/** A DataStream sample enters SQL with its columns and its probabilities. */
class SampledRowsTest {
  public record Flight(String origin, int miles) {}

  @Test
  void oneLineMakesATableOfASample() {
    Sql sql = Sql.streaming(1, "pipeline.generic-types=false");
    DataStream<Sampled<Flight>> sample =
        sql.streams
            .fromSequence(1, 1_000)
            .map(n -> new Flight("DEN", 7))
            .keyBy(Flight::origin)
            .process(new IdsSampler<>(flight -> 0.01));

    sql.tables.createTemporaryView(
        "flights", sql.tables.fromDataStream(SampledStreams.toRows(sample)));

    assertThat(
            sql.row(
                "SELECT origin, COUNT(*), SUM(miles / inclusion_probability) FROM flights GROUP BY origin"))
        .isEqualTo(Row.of("DEN", 10L, 7_000.0));
  }
}
