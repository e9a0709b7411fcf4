package io.github.flinksampling.core.budget;

import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.function.IntToDoubleFunction;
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
  private IntUnaryOperator groupOf = record -> record % 5;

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

  /** Without this, five groups take turns. */
  Traffic grouped(IntUnaryOperator byRecord) {
    groupOf = byRecord;
    return this;
  }

  Run run(double target) {
    return run(target, false);
  }

  Run run(double target, boolean shared) {
    return new Run(
        target,
        shared,
        periodMillis,
        Arrays.copyOf(times, size),
        IntStream.range(0, size).map(groupOf).toArray(),
        IntStream.range(0, size).mapToDouble(weightOf).toArray());
  }
}
