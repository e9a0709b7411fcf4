package io.github.flinksampling.core.budget;

import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntToLongFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/** A stream of times, built period by period, with weights and groups. */
final class Traffic {
  static final Duration PERIOD = Duration.ofMinutes(1);
  static final long MILLIS = PERIOD.toMillis();

  private final long periodMillis;
  private final Random random = new Random(1);
  private long[] times = new long[1024];
  private int size;
  private double end;
  private IntToDoubleFunction weightOf = record -> 1;
  private IntToDoubleFunction costOf = record -> 1;
  private IntUnaryOperator groupOf = record -> record % 5;

  // Drawn once, so that every run has the same.
  private int[] groups = {};
  private double[] weights = {};

  Traffic() {
    this(MILLIS);
  }

  Traffic(long periodMillis) {
    this.periodMillis = periodMillis;
  }

  void add(long time) {
    times = size < times.length ? times : Arrays.copyOf(times, 2 * size);
    times[size++] = time;
  }

  /** Evenly spaced records. */
  Traffic steady(double periods, int perPeriod) {
    for (long i = 0; i < Math.round(periods * perPeriod); i++) {
      add(Math.round(end * periodMillis) + i * periodMillis / perPeriod);
    }
    end += periods;
    return this;
  }

  /** A Poisson process. */
  Traffic random(int periods, int perPeriod) {
    for (double t = end; t < end + periods; t += random.nextExponential() / perPeriod) {
      add((long) (t * periodMillis));
    }
    end += periods;
    return this;
  }

  /** In each period a batch within a sixtieth of it, at a random moment, among spread records. */
  Traffic batches(int periods, int batch, int spread) {
    return batches(periods, batch, spread, random::nextDouble);
  }

  /** The same at a moment from 0, the period's start, to 1. */
  Traffic batches(int periods, int batch, int spread, DoubleSupplier moment) {
    for (int period = 0; period < periods; period++, end++) {
      double at = moment.getAsDouble() * 59 / 60;
      IntStream.range(0, batch + spread)
          .mapToDouble(i -> i < batch ? at + random.nextDouble() / 60 : random.nextDouble())
          .sorted()
          .forEach(
              elapsed -> add(Math.round(end * periodMillis) + (long) (elapsed * periodMillis)));
    }
    return this;
  }

  /** Partitions that each hold the same periods, and are read in turns of so many records. */
  Traffic backfill(int partitions, int periods, int perPeriod, int turn) {
    for (int from = 0; from < periods * perPeriod; from += turn) {
      for (int partition = 0; partition < partitions; partition++) {
        for (long i = from; i < Math.min(periods * perPeriod, from + turn); i++) {
          add(Math.round(end * periodMillis) + i * periodMillis / perPeriod);
        }
      }
    }
    end += periods;
    return this;
  }

  /**
   * Deals the records so far to partitions, each in time order and so many periods behind, and
   * reads them in turns of about so many records.
   */
  Traffic lagging(int turn, int... lags) {
    long[] dealt = Arrays.copyOf(times, size);
    int[] next = IntStream.range(0, lags.length).toArray();
    // A partition's turn comes when its batch is complete.
    IntToLongFunction due =
        partition ->
            dealt[(int) Math.min(dealt.length - 1, next[partition] + (turn - 1L) * lags.length)]
                + lags[partition] * periodMillis;
    PriorityQueue<Integer> turns = new PriorityQueue<>(Comparator.comparingLong(due::applyAsLong));
    IntStream.range(0, lags.length).forEach(turns::add);
    size = 0;
    while (!turns.isEmpty()) {
      int partition = turns.remove();
      for (int i = 0; i < turn && next[partition] < dealt.length; i++) {
        add(dealt[next[partition]]);
        next[partition] += lags.length;
      }
      if (next[partition] < dealt.length) {
        turns.add(partition);
      }
    }
    return this;
  }

  /** Partitions that start together, so many periods back, and are read in strict turns. */
  Traffic staggered(int periods, int perPeriod, int turn, int... lags) {
    int ofPartition = perPeriod / lags.length;
    for (int from = 0; from < periods * ofPartition; from += turn) {
      for (int lag : lags) {
        for (long i = from; i < Math.min(periods * ofPartition, from + turn); i++) {
          add(i * periodMillis / ofPartition - lag * periodMillis);
        }
      }
    }
    return this;
  }

  /** Delays this share of the records, log-normally around a median of so many periods. */
  Traffic late(double share, double median) {
    long[] stamped = Arrays.copyOf(times, size);
    double[] arrival = new double[size];
    long now = Long.MIN_VALUE;
    for (int i = 0; i < size; i++) {
      double delay = random.nextDouble() < share ? median * Math.exp(random.nextGaussian()) : 0;
      now = Math.max(now, stamped[i]);
      arrival[i] = now + delay * periodMillis;
    }
    times =
        IntStream.range(0, size)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> arrival[i]))
            .mapToLong(i -> stamped[i])
            .toArray();
    return this;
  }

  Traffic shuffled() {
    for (int i = size - 1; i > 0; i--) {
      int other = random.nextInt(i + 1);
      long time = times[i];
      times[i] = times[other];
      times[other] = time;
    }
    return this;
  }

  /** Moves the time of one record, and of every so many after it. */
  Traffic shifted(int first, int every, LongSupplier millis) {
    for (long i = first; i < size; i += every) {
      times[(int) i] += millis.getAsLong();
    }
    return this;
  }

  /** Rounds the times down to a multiple of the tick. */
  Traffic inTicksOf(long tick) {
    Arrays.setAll(times, i -> times[i] / tick * tick);
    return this;
  }

  Traffic weighing(IntToDoubleFunction byRecord) {
    weightOf = byRecord;
    return this;
  }

  Traffic costing(IntToDoubleFunction byRecord) {
    costOf = byRecord;
    return this;
  }

  /** Without this, five groups take turns. */
  Traffic grouped(IntUnaryOperator byRecord) {
    groupOf = byRecord;
    return this;
  }

  Run run(double target) {
    return run(target, false);
  }

  Run run(double target, boolean shared) {
    Budget plain = new Budget(target, Duration.ofMillis(periodMillis));
    SharedBudget between = new SharedBudget(target, Duration.ofMillis(periodMillis));
    return run(
        target,
        shared
            ? between::probabilityOf
            : (time, group, weight, cost) -> plain.probabilityOf(time, weight, cost));
  }

  Run run(Release release, double target, boolean shared) {
    return run(target, release.budget(target, Duration.ofMillis(periodMillis), shared));
  }

  Run run(double target, Run.Rule rule) {
    if (groups.length != size) {
      groups = IntStream.range(0, size).map(groupOf).toArray();
    }
    weights = weights.length == size ? weights : valuesOf(weightOf);
    return new Run(
        target, rule, periodMillis, Arrays.copyOf(times, size), groups, weights, valuesOf(costOf));
  }

  private double[] valuesOf(IntToDoubleFunction byRecord) {
    return IntStream.range(0, size).mapToDouble(byRecord).toArray();
  }
}
