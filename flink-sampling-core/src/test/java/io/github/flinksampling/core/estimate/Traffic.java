package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.budget.Budget;
import io.github.flinksampling.core.consistent.WholeKeys;
import io.github.flinksampling.core.immediate.Ids;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Made-up calls to a service, and the policies that people sample them by. */
final class Traffic {
  /** Errors are more common among large values, and health checks are not special in any way. */
  record Call(
      int user,
      int endpoint,
      double value,
      double size,
      boolean error,
      boolean health,
      boolean recent) {}

  enum Shape {
    SKEWED,
    TIED,
    SIGNED,
    CLUSTERED;

    List<Call> generate(int count, Random random) {
      double spread = 0.5 + random.nextDouble();
      double slowUsers = 0.03 * random.nextDouble();
      int callsPerUser = 2 + random.nextInt(38);
      List<Call> calls = new ArrayList<>();
      for (int user = 0; calls.size() < count; user++) {
        double level =
            Math.exp(random.nextGaussian() / 3) * (random.nextDouble() < slowUsers ? 30 : 1);
        for (int left = 1 + random.nextInt(2 * callsPerUser); left > 0; left--) {
          double noise = spread * random.nextGaussian();
          double value =
              switch (this) {
                case SKEWED -> Math.exp(noise);
                case TIED -> Math.floor(Math.exp(noise / 1.5));
                case SIGNED -> noise * Math.exp(random.nextGaussian() / 3) + 0.2;
                case CLUSTERED -> level * Math.exp(noise / 2);
              };
          calls.add(
              new Call(
                  user,
                  (int) Math.floor(-3 * Math.log(1 - random.nextDouble())),
                  value,
                  (Math.abs(value) + 0.1) * Math.exp(random.nextGaussian() / 2),
                  random.nextDouble() < (value > 3 ? 0.1 : 0.005),
                  random.nextInt(5) == 0,
                  random.nextBoolean()));
        }
      }
      Collections.shuffle(calls, random);
      return calls;
    }
  }

  enum Policy {
    FLAT,
    BY_WEIGHT,
    TIERS,
    BUDGET,
    WHOLE_KEYS,
    TWO_STAGES;

    /** Draws a sample for each seed, at a rate between 2% and 8%. */
    LongFunction<List<Sampled<Call>>> over(List<Call> calls, Random random) {
      double rate = 0.02 * Math.pow(4, random.nextDouble());
      // The thinnest tier has 5 to 40 sampled records to show that it is there.
      double thin = 5 * Math.pow(8, random.nextDouble()) / (calls.size() / 5.0);
      double meanSize = calls.stream().mapToDouble(Call::size).average().orElseThrow();
      return switch (this) {
        case FLAT -> byIds(calls, call -> rate);
        case BY_WEIGHT -> byIds(calls, call -> Math.min(1, rate * call.size() / meanSize));
        case TIERS -> byIds(calls, call -> call.error() ? 1 : call.health() ? thin : rate);
        case BUDGET -> byIds(calls, budgetOf(rate * calls.size(), calls.size(), random));
        case WHOLE_KEYS -> seed -> byUser(calls, rate, seed);
        case TWO_STAGES -> seed -> thinned(byUser(calls, 4 * rate, seed), seed);
      };
    }
  }

  private Traffic() {}

  /** Over ten periods, with stretches of traffic that are up to 20 times as dense as others. */
  private static ToDoubleFunction<Call> budgetOf(double size, int count, Random random) {
    Budget budget = new Budget(size / 10, Duration.ofMillis(count));
    double[] gaps = random.doubles(8).map(u -> 1.5 * Math.pow(20, u)).toArray();
    double[] clock = {0, 0};
    return call ->
        budget.probabilityOf((long) (clock[0] += gaps[(int) (clock[1]++ * 8 / count)]), 1);
  }

  private static LongFunction<List<Sampled<Call>>> byIds(
      List<Call> calls, ToDoubleFunction<Call> rate) {
    double[] p = calls.stream().mapToDouble(rate).toArray();
    return seed -> {
      Ids ids = new Ids(seed);
      return IntStream.range(0, p.length)
          .filter(k -> ids.offer(p[k]))
          .mapToObj(k -> Sampled.of(calls.get(k), p[k]))
          .toList();
    };
  }

  private static List<Sampled<Call>> byUser(List<Call> calls, double rate, long seed) {
    WholeKeys users = new WholeKeys("salt " + seed);
    List<Sampled<Call>> sample = new ArrayList<>();
    calls.forEach(call -> users.sample(call, call.user(), rate).ifPresent(sample::add));
    return sample;
  }

  private static List<Sampled<Call>> thinned(List<Sampled<Call>> first, long seed) {
    Ids ids = new Ids(seed);
    return first.stream()
        .filter(call -> ids.offer(0.25))
        .map(call -> Sampled.flatten(Sampled.of(call, 0.25)))
        .toList();
  }
}
