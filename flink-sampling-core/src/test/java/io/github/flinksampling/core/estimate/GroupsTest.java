package io.github.flinksampling.core.estimate;

import static io.github.flinksampling.core.estimate.SameEstimates.assertSame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.testing.Flights.Flight;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GroupsTest {
  private static final Estimator<Integer> COUNT = Estimator.count();
  private static final GroupedEstimator<Integer> BY_VALUE = COUNT.groupedBy(n -> n);

  private static List<Sampled<Integer>> range(int from, int to) {
    return IntStream.range(from, to).mapToObj(n -> Sampled.of(n, 0.5)).toList();
  }

  @Test
  void theTopAirportsComeLargestFirstWithTheirIntervals() {
    List<Sampled<Flight>> sample =
        FlightSamples.draw(FlightSamples.probabilities(false, 0.05), 1, flight -> "").get(0);
    Estimator<Flight> miles = Estimator.total(Flight::miles);
    Groups groups = miles.groupedBy(Flight::origin).estimate(sample);

    assertThat(groups.top(10)).hasSize(10).containsKeys("ORD", "DFW", "LAX");
    assertThat(groups.top(10).values().stream().map(e -> -e.value()).toList()).isSorted();
    assertThat(groups.top(1000)).isEqualTo(groups.estimates());
    assertSame(groups.get("ORD"), miles.where(f -> f.origin().equals("ORD")).estimate(sample));
    assertThat(groups.rest()).isEmpty();
  }

  @Test
  void aHistogramsBinsAscend() {
    Groups bins = COUNT.groupedBy(n -> Math.floorDiv(n, 50) * 50).estimate(range(-70, 130));
    assertThat(bins.estimates().keySet()).containsExactly("-100", "-50", "0", "50", "100");
    assertThat(bins.get(100).value()).isEqualTo(60);
    assertThat(bins.get(150).value()).isZero();
    assertThat(bins.get(100.0)).isEqualTo(bins.get(100));
    assertThat(COUNT.groupedBy(n -> Math.floor(n / 50.0) * 50).estimate(range(-70, 130)))
        .isEqualTo(bins);
  }

  @Test
  void keysAreToldApartByTheirText() {
    List<Sampled<Integer>> sample = range(0, 4);
    assertThat(
            COUNT
                .groupedBy(n -> n < 1 ? null : new int[] {n % 2})
                .estimate(sample)
                .estimates()
                .keySet())
        .containsExactly("[0]", "[1]", "null");
    assertThat(COUNT.groupedBy(n -> n < 2 ? "Aa" : "BB").estimate(sample).estimates()).hasSize(2);
    assertThatThrownBy(() -> COUNT.groupedBy(n -> new Object()).estimate(sample))
        .hasMessageContaining("has no toString()");
  }

  @Test
  void aListHasNoLimitAndStoredStateReportsTheRest() {
    List<Sampled<Integer>> sample = new ArrayList<>(range(0, 10_500));
    sample.addAll(range(9_990, 10_010));
    assertThat(BY_VALUE.estimate(sample).estimates()).hasSize(10_500);

    Groups stored = Summary.of(BY_VALUE, sample).estimate(BY_VALUE);

    assertThat(stored.estimates()).hasSize(10_000);
    assertThat(stored.get(9_999).value()).isEqualTo(4);
    assertThat(stored.get(10_000).value()).isNaN();
    assertSame(stored.rest().orElseThrow(), COUNT.where(n -> n >= 10_000).estimate(sample));
  }

  @Test
  void afterAMergeANamedGroupHasAllItsRecordsAndTheRestHasTheOthers() {
    Summary full = Summary.of(BY_VALUE, range(0, 10_100));
    Summary low = Summary.of(BY_VALUE, range(0, 6_000));
    Summary high = Summary.of(BY_VALUE, range(5_000, 11_000));
    for (Summary merged :
        List.of(
            full.merge(low).merge(high),
            high.merge(low).merge(full),
            low.merge(full.merge(high)))) {
      Groups groups = merged.estimate(BY_VALUE);
      assertThat(groups.estimates().size()).isBetween(9_000, 10_000);
      assertThat(groups.top(1_000).keySet()).allMatch(name -> name.matches("5\\d\\d\\d"));
      assertThat(groups.estimates().entrySet())
          .allMatch(
              group -> {
                int n = Integer.parseInt(group.getKey());
                return group.getValue().sampleSize()
                    == (n < 10_100 ? 1 : 0) + (n < 6_000 ? 1 : 0) + (n >= 5_000 ? 1 : 0);
              });
      double named = groups.estimates().values().stream().mapToDouble(Estimate::value).sum();
      assertThat(named + groups.rest().orElseThrow().value()).isEqualTo(2 * 22_100);
    }
  }

  @Test
  void aCensusHasExactGroups() {
    Sample<Integer> all = Sample.of(List.of(Sampled.of(1, 1), Sampled.of(2, 1)), 2, 2);
    assertThat(all.estimate(BY_VALUE).get(1))
        .isEqualTo(all.estimate(COUNT.where(n -> n == 1)))
        .matches(Estimate::isReliable);
  }

  @Test
  void refusesWhatItCannotAnswer() {
    assertThatThrownBy(() -> Estimator.<Integer>mean(n -> n).overKnownCount(5).groupedBy(n -> n))
        .hasMessageContaining("known count");
    assertThatThrownBy(
            () -> COUNT.calibratedTo(n -> 1, 5).withVariance(Variance.DIFFERENCE).groupedBy(n -> n))
        .hasMessageContaining("DIFFERENCE");
    assertThatThrownBy(() -> BY_VALUE.estimate(range(0, 1)).top(-1))
        .hasMessageContaining("but was -1");
  }
}
