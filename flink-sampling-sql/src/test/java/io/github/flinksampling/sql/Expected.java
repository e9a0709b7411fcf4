package io.github.flinksampling.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.Probabilities;
import io.github.flinksampling.core.estimate.Estimate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongToDoubleFunction;
import java.util.stream.LongStream;
import org.apache.flink.types.Row;

/** Compares SQL results with what core computes from the same input. */
final class Expected {
  private Expected() {}

  /** Checks an array of (unit, ..., probability) that was drawn from {@code units}. */
  static void assertSample(Row[] sample, int size, long[] units, LongToDoubleFunction weight) {
    double[] weights = Arrays.stream(units).mapToDouble(weight).toArray();
    double[] expected = Probabilities.forSize(weights, size);
    Map<Long, Double> reported = new HashMap<>();
    for (Row row : sample) {
      reported.put(row.getFieldAs(0), row.getFieldAs(row.getArity() - 1));
    }
    assertThat(sample)
        .hasSize((int) Math.min(size, Arrays.stream(weights).filter(w -> w > 0).count()));
    assertThat(reported).hasSize(sample.length);
    for (int index = 0; index < units.length; index++) {
      Double probability = reported.remove(units[index]);
      if (probability != null || expected[index] == 1) {
        assertThat(probability).isCloseTo(expected[index], withinPercentage(1e-10));
      }
    }
    assertThat(reported).as("rows from outside the group").isEmpty();
  }

  static void assertEstimate(Row actual, Estimate expected) {
    assertInterval(actual, expected);
    assertThat(actual.getField(5)).isEqualTo(expected.sampleSize());
  }

  static void assertInterval(Row actual, Estimate expected) {
    double[] numbers = {
      expected.value(),
      expected.lower(),
      expected.upper(),
      expected.standardError(),
      expected.confidence()
    };
    for (int field = 0; field < numbers.length; field++) {
      if (Double.isFinite(numbers[field])) {
        assertThat((Double) actual.getField(field))
            .isCloseTo(numbers[field], withinPercentage(1e-7));
      } else {
        assertThat(actual.getField(field)).isNull();
      }
    }
  }

  /** The numbers of one key, n mod keys, in a window of the view {@code numbers}. */
  static long[] window(LocalDateTime end, int seconds, long key, int keys, long count) {
    long last = end.toEpochSecond(ZoneOffset.UTC);
    return LongStream.range(Math.max(0, last - seconds), Math.min(count, last))
        .filter(n -> n % keys == key)
        .toArray();
  }
}
