package io.github.flinksampling.core.budget;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.testing.Coverage;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every record has a useful probability, and the spending follows the target. Errors and spending
 * involve no chance. Each check of intervals has 1,500 or more, of which a true share of 5% that
 * miss unmarked exceeds 7% with probability 0.0003.
 */
class NoStarvationTest {
  private static final int INTERVALS = 1500;

  static List<Shape> lagging() {
    return Shape.lagging();
  }

  static List<Shape> untidy() {
    return Shape.untidy();
  }

  static Stream<Shape> all() {
    return Stream.of(Shape.lagging(), Shape.untidy(), Shape.others()).flatMap(List::stream);
  }

  private static double missedWhileReliable(Run run, int[] periods) {
    Coverage coverage = run.coverage(periods, INTERVALS / periods.length + 1);
    return coverage.missedWhileReliable();
  }

  private static void assertUseful(Object what, Run run, int[] periods, double off, double error) {
    Run.Score score = run.judge(periods);
    double missed = missedWhileReliable(run, periods);
    System.out.printf("MEASURED %s: %s, missed while reliable %.3f%n", what, score, missed);
    assertThat(score.kept()).as("%s", what).isBetween(1 - off, 1 + off);
    assertThat(score.error()).as("%s", what).isLessThanOrEqualTo(error);
    assertThat(missed).as("%s", what).isLessThanOrEqualTo(0.07);
  }

  @ParameterizedTest
  @MethodSource("lagging")
  void partitionsThatLagAreSampledAlmostEvenly(Shape shape) {
    assertUseful(shape, shape.run(), shape.periods(), 0.15, 1.3);
  }

  @ParameterizedTest
  @MethodSource("untidy")
  void untidyTrafficIsSampledUsefully(Shape shape) {
    assertUseful(shape, shape.run(), shape.periods(), 0.5, 2.5);
  }

  @Property(seed = "27", tries = 60, edgeCases = EdgeCasesMode.NONE, shrinking = ShrinkingMode.OFF)
  void soIsAnyMixture(@ForAll long seed) {
    Mixture mixture = new Mixture(seed);
    Run run = mixture.traffic.run(mixture.target, mixture.shared);
    assertUseful(mixture, run, mixture.periods, 0.5, 2.5);
  }

  @Test
  void theChecksRejectTheSecondRelease() {
    Shape shape = Shape.untidy().get(0);
    Run run = shape.make().get().run(Release.SECOND, shape.target(), false);
    assertThat(run.judge(shape.periods()).error()).isGreaterThan(2.5);
    assertThat(missedWhileReliable(run, shape.periods())).isGreaterThan(0.07);
  }

  /** The second release gave such input probabilities down to 2<sup>-52</sup>. */
  @Property(seed = "11", tries = 300)
  void noRecordInAnyOrderIsFarBelowTheStreamsRate(@ForAll long seed) {
    Random random = new Random(seed);
    int target = 4 + random.nextInt(1 << random.nextInt(7));
    int periods = 2 + random.nextInt(1 << random.nextInt(8));
    Traffic traffic = new Traffic();
    for (int phase = 0; phase < 30; phase++) {
      long time = random.nextLong(periods * Traffic.MILLIS);
      long disorder = 1 + random.nextLong(Traffic.MILLIS * periods >> random.nextInt(12));
      int step = random.nextInt(1 << random.nextInt(14));
      for (int i = random.nextInt(1 << random.nextInt(12)); i >= 0; i--) {
        traffic.add(time - random.nextLong(disorder));
        time += step;
      }
    }
    Shape.logNormal(traffic, Math.pow(random.nextInt(4), 2));
    Run run = traffic.grouped(i -> 20 / (1 + random.nextInt(20))).run(target, seed % 2 == 0);
    double least = Arrays.stream(run.probabilities()).min().orElseThrow();
    assertThat(least * run.probabilities().length / target).isGreaterThan(0.001);
  }

  /** A release is the better one if it has the lower error, of those that spend within half. */
  @Tag("slow")
  @ParameterizedTest
  @MethodSource("all")
  void noShapeIsATenthWorseThanInTheBetterRelease(Shape shape) {
    Traffic traffic = shape.make().get();
    Run.Score now = traffic.run(shape.target(), shape.shared()).judge(shape.periods());
    for (Release release : Release.values()) {
      Run.Score then = traffic.run(release, shape.target(), shape.shared()).judge(shape.periods());
      System.out.printf("MEASURED %s: %s in the %s release, %s now%n", shape, then, release, now);
      if (Math.abs(then.kept() - 1) <= Math.max(0.5, Math.abs(now.kept() - 1))) {
        // More partitions lag than there are ledgers. The first release had none, and needed none.
        double allowed = shape.name().equals("100 lags") ? 1.2 : 1.1;
        assertThat(now.error()).isLessThanOrEqualTo(allowed * then.error());
      }
    }
  }

  @Test
  void overspendingIsReported() {
    Budget budget = new Budget(200, Traffic.PERIOD);
    double[] overspent = {0};
    Run run =
        new Traffic()
            .backfill(8, 3, 2500, 7500)
            .steady(1, 150)
            .run(
                200,
                (time, group, weight, cost) -> {
                  double probability = budget.probabilityOf(time, weight);
                  overspent[0] += budget.overspent();
                  return probability;
                });
    double truth = Arrays.stream(run.spent(0, 4)).map(sum -> Math.max(0, sum - 200)).sum();
    assertThat(truth).isGreaterThan(200);
    assertThat(overspent[0]).isBetween(truth - 1e-6, truth + 1e-6);
  }
}
