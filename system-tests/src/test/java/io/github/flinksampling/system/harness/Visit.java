package io.github.flinksampling.system.harness;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;

/**
 * The record of {@link ChainsTest}. One stream holds many runs, one after another, each with a
 * population of its own. Users have traces, and traces have visits.
 */
public record Visit(
    int run,
    long time,
    int site,
    int kind,
    long user,
    long trace,
    boolean error,
    double size,
    double value,
    String traceState) {
  static final int PER_RUN = 1_600;
  static final int SITES = 4;
  static final double PER_TRACE = 2;

  /** A run's visits start within this time. */
  static final long SPAN = 48_000;

  /** From one run to the next. It leaves room for three stages that each wait for a window. */
  static final long SPACING = 240_000;

  /**
   * How a population is made.
   *
   * @param skew the spread of the logarithms of sizes
   * @param trend whether traffic and values rise in the course of a run
   * @param perUser the mean number of a user's traces, which share a site and a level of values
   */
  record Shape(double skew, boolean trend, int perUser) {
    /** In the order of arrival, which is up to a second off that of time. */
    List<Visit> draw(int run, SplittableRandom random) {
      List<Visit> visits = new ArrayList<>();
      while (visits.size() < PER_RUN) {
        addUser(run, random, visits);
      }
      visits.sort(Comparator.comparingLong(visit -> visit.time / 1000));
      return visits;
    }

    private void addUser(int run, SplittableRandom random, List<Visit> visits) {
      long user = random.nextLong();
      int site = (int) (SITES * Math.pow(random.nextDouble(), 1.5));
      double level = (1 + site / 2.0) * Math.exp(0.3 * random.nextGaussian());
      for (int traces = random.nextInt(1, 2 * perUser); traces > 0; traces--) {
        long trace = random.nextLong();
        double when = Math.pow(random.nextDouble(), trend ? 0.6 : 1);
        for (int spans = random.nextInt(1, 4); spans > 0; spans--) {
          long time = run * SPACING + (long) (when * SPAN) + random.nextInt(3000);
          double size = Math.exp(skew * (random.nextGaussian() - skew / 2));
          double value = size * level * (trend ? 0.5 + when : 1) * random.nextDouble(0.7, 1.3);
          boolean error = random.nextInt(12) == 0;
          visits.add(
              new Visit(run, time, site, random.nextInt(3), user, trace, error, size, value, ""));
        }
      }
    }
  }

  boolean early() {
    return time % SPACING < SPAN * 2 / 3;
  }

  String traceId() {
    return HexFormat.of().toHexDigits(trace);
  }

  Visit withTraceState(String changed) {
    return new Visit(run, time, site, kind, user, trace, error, size, value, changed);
  }
}
