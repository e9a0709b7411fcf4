package io.github.flinksampling.benchmarks.budget;

import io.github.flinksampling.benchmarks.accuracy.Flight;
import io.github.flinksampling.benchmarks.report.Effort;
import java.io.IOException;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Times in their order of arrival. The periods {@code from} to {@code to - 1} are judged. */
@SuppressWarnings("ArrayRecordComponent") // Shapes are never compared.
record Shape(String name, long periodMillis, long[] times, int from, int to) {
  private static final long MINUTE = 60_000;
  private static final long HOUR = 60 * MINUTE;

  long periodOf(long time) {
    return Math.floorDiv(time, periodMillis);
  }

  static List<Shape> all(Effort effort) throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    int usual = effort.scaled(10_000);
    int burst = 100 * usual;
    long[] stray = minutes(40, period -> even(usual));
    stray[7 * usual / 2] += 30 * MINUTE;
    long[] evenBurst = minutes(6, period -> even(period == 4 ? burst : usual));
    long[] spike = minutes(6, period -> batch(period == 4 ? burst : 0, usual, random));
    long[] drop = minutes(5, period -> even(period < 4 ? burst : 150));
    long[] flights =
        Flight.readAll().stream().mapToLong(flight -> flight.minute() * MINUTE).toArray();
    return List.of(
        new Shape("steady", MINUTE, minutes(40, period -> batch(0, usual, random)), 2, 40),
        new Shape("batches", MINUTE, minutes(40, period -> batch(2 * usual, 0, random)), 2, 40),
        new Shape(
            "batches among others",
            MINUTE,
            minutes(40, period -> batch(2 * usual, usual / 20, random)),
            2,
            40),
        new Shape("a stray timestamp", MINUTE, stray, 2, 40),
        new Shape("backfill", MINUTE, backfill(usual / 4), 0, 60),
        new Shape("first period", MINUTE, evenBurst, 0, 1),
        new Shape("even burst", MINUTE, evenBurst, 4, 5),
        new Shape("after it", MINUTE, evenBurst, 5, 6),
        new Shape("burst in one second", MINUTE, spike, 4, 5),
        new Shape("after it", MINUTE, spike, 5, 6),
        new Shape("150 after a million", MINUTE, drop, 4, 5),
        new Shape("flights by the hour", HOUR, flights, 2, 14 * 24),
        new Shape("flights by the day", 24 * HOUR, flights, 2, 14));
  }

  private static long[] minutes(int periods, IntFunction<LongStream> offsets) {
    return IntStream.range(0, periods)
        .boxed()
        .flatMapToLong(period -> offsets.apply(period).map(offset -> period * MINUTE + offset))
        .toArray();
  }

  private static LongStream even(int count) {
    return LongStream.range(0, count).map(i -> i * MINUTE / count);
  }

  /** So many records within one second at a random moment, and so many more at random. */
  private static LongStream batch(int size, int others, SplittableRandom random) {
    long start = random.nextLong(MINUTE - 1000);
    return LongStream.concat(
            random.longs(size, start, start + 1000), random.longs(others, 0, MINUTE))
        .sorted();
  }

  /** Four partitions of 60 periods, read in turns of 20 periods. */
  private static long[] backfill(int perPeriod) {
    long[] turn = minutes(20, period -> even(perPeriod));
    return LongStream.range(0, 3 * 4)
        .flatMap(i -> LongStream.of(turn).map(time -> time + i / 4 * 20 * MINUTE))
        .toArray();
  }
}
