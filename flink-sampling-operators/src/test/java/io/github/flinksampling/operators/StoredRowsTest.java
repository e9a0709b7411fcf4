package io.github.flinksampling.operators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Stamp;
import java.util.List;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;

class StoredRowsTest {
  private static final String ONCE = Sampled.of("", 0.5).stamp();
  private static final String LATER = Stamp.OF_LATER_STAGE.toString();

  private final StreamExecutionEnvironment env =
      StreamExecutionEnvironment.getExecutionEnvironment().setParallelism(1);

  private static TypeInformation<Row> rowOf(String column, TypeInformation<?> type) {
    return Types.ROW_NAMED(new String[] {column}, type);
  }

  private DataStream<Sampled<Row>> sampleOf(TypeInformation<Row> type, Object cell) {
    return env.fromSequence(1, 100)
        .map(any -> Sampled.of(Row.of(cell), 0.5), SamplingTypes.sampled(type));
  }

  private List<String> stampsOf(String column, Row... rows) throws Exception {
    TypeInformation<Row> type =
        Types.ROW_NAMED(new String[] {"inclusion_probability", column}, Types.DOUBLE, Types.STRING);
    return SampledStreams.fromRows(env.fromData(List.of(rows), type), Row::getArity)
        .map(Sampled::stamp, Types.STRING)
        .executeAndCollect(rows.length);
  }

  @Test
  void aRowIsOfOneStageOnlyIfAStampForItsProbabilitySaysSo() throws Exception {
    assertThat(
            stampsOf(
                "inclusion_stamp",
                Row.of(0.5, ONCE),
                Row.of(0.25, ONCE),
                Row.of(0.5, ""),
                Row.of(0.5, null)))
        .containsExactly(ONCE, LATER, LATER, LATER);
    assertThat(stampsOf("another", Row.of(0.5, ONCE))).containsExactly(LATER);
  }

  @Test
  void aFieldForTheStampIsFilledAndRenewed() throws Exception {
    TypeInformation<Row> type = rowOf("inclusion_stamp", Types.STRING);
    assertThat(SampledStreams.toStoredRows(sampleOf(type, null)).executeAndCollect(100))
        .containsOnly(Row.of(ONCE, 0.5, ""));

    var twice = new IdsSampler<Void, Row>(row -> 0.5).resampleBeforeShuffle(sampleOf(type, ONCE));
    assertThat(SampledStreams.toStoredRows(twice).executeAndCollect(100))
        .containsOnly(Row.of(LATER, 0.25, ""));
  }

  @Test
  void rowsThatWouldNotBeTheStoredFormAreRefusedWithTheCure() {
    assertRefused(Types.GENERIC(Row.class), "Types.ROW_NAMED");
    assertRefused(rowOf("inclusion_stamp", Types.INT), "must be a String");
    assertRefused(rowOf("inclusion_probability", Types.DOUBLE), "leave it out of the record");
  }

  private void assertRefused(TypeInformation<Row> type, String cure) {
    assertThatThrownBy(() -> SampledStreams.toStoredRows(sampleOf(type, null)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(cure);
  }
}
