package io.github.flinksampling.core.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.testing.Flights;
import io.github.flinksampling.core.testing.Flights.Flight;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against R's survey 4.1-1, with a Poisson design, qrule = "math" and beta intervals. */
class SurveyPackageTest {
  private static final List<Sampled<Flight>> SAMPLE = new ArrayList<>();

  static {
    for (int row = 1; row <= Flights.all().size(); row++) {
      Flight flight = Flights.all().get(row - 1);
      int step = flight.miles() >= 1000 ? 50 : 200;
      if (row % step == 0) {
        SAMPLE.add(Sampled.of(flight, 1.0 / step));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "delay, 0.5, 0, 0, 1",
    "delay, 0.9, 41, 38, 46",
    "delay, 0.99, 175, 137, 213",
    "miles, 0.5, 569, 545, 602",
    "miles, 0.9, 1546, 1464, 1588",
    "miles, 0.99, 2521, 2475, 2585"
  })
  void quantiles(String name, double q, double value, double lower, double upper) {
    Measure<Flight> variable = name.equals("delay") ? Flight::delay : Flight::miles;
    List<Double> values =
        SAMPLE.stream().map(s -> variable.of(s.value())).distinct().sorted().toList();
    Estimate estimate = Estimator.quantile(variable, q).estimate(SAMPLE);
    System.out.println("MEASURED " + name + " at " + q + ": " + estimate);
    assertThat(estimate.value()).isEqualTo(value);
    assertThat(values.indexOf(estimate.lower())).isCloseTo(values.indexOf(lower), within(2));
    assertThat(values.indexOf(estimate.upper())).isCloseTo(values.indexOf(upper), within(2));
  }

  @Test
  void theTotal() {
    Estimate total = Estimator.total(Flight::delay).estimate(SAMPLE);
    System.out.println("MEASURED standard error " + total.standardError());
    assertThat(total.sampleSize()).isEqualTo(1969);
    assertThat(total.value()).isEqualTo(2_221_200);
    assertThat(total.standardError()).isCloseTo(252_663.963, withinPercentage(1e-4));
  }

  @Test
  void theCalibratedTotal() {
    Estimator<Flight> delay =
        Estimator.total(Flight::delay)
            .calibratedTo(flight -> 1, 228_738)
            .calibratedTo(Flight::miles, 167_083_695);
    assertThat(delay.estimate(SAMPLE).value()).isCloseTo(2_171_274.623, within(5e-4));
    Estimator<Flight> repeated =
        delay.calibratedTo(Flight::miles, 167_083_695).calibratedTo(flight -> 0, 0);
    assertThat(repeated.estimate(SAMPLE).value()).isCloseTo(2_171_274.623, within(5e-4));
  }
}
