package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.testing.Flights;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** A kind of traffic, its budget, and the periods {@code from} to {@code to - 1} to judge it by. */
record Shape(String name, double target, boolean shared, int from, int to, Supplier<Traffic> make) {
  private static final long HOUR = 60 * Traffic.MILLIS;
  private static final int[] FOUR = {0, 10, 20, 30};

  @Override
  public String toString() {
    return name;
  }

  int[] periods() {
    return IntStream.range(from, to).toArray();
  }

  Run run() {
    return make.get().run(target, shared);
  }

  private static Shape plain(String name, int from, int to, Supplier<Traffic> make) {
    return new Shape(name, 200, false, from, to, make);
  }

  private static Shape shared(String name, int from, int to, Supplier<Traffic> make) {
    return new Shape("shared, " + name, 200, true, from, to, make);
  }

  private static Traffic random(int periods) {
    return new Traffic().random(periods, 6000);
  }

  /** Partitions that lag, once that is a steady state. */
  static List<Shape> lagging() {
    int[] twoOf32 = IntStream.range(0, 32).map(i -> i == 7 ? 5 : i == 20 ? 60 : 0).toArray();
    int[] all32 = IntStream.range(0, 32).map(i -> 3 * i).toArray();
    return List.of(
        plain("4 lags, turns of 10", 2, 40, () -> new Traffic().staggered(70, 6000, 10, FOUR)),
        plain("4 lags, turns of 500", 2, 40, () -> new Traffic().staggered(70, 6000, 500, FOUR)),
        plain("4 lags, turns of 5,000", 9, 40, () -> new Traffic().staggered(70, 6000, 5000, FOUR)),
        plain("4 lags that set in", 35, 70, () -> random(70).lagging(100, FOUR)),
        plain("2 of 32 lag", 2, 70, () -> random(70).lagging(10, twoOf32)),
        plain("2 of 32 lag, turns of 500", 8, 70, () -> random(70).lagging(500, twoOf32)),
        plain("32 lags", 3, 30, () -> new Traffic().staggered(123, 6400, 10, all32)),
        plain("4 lags, after a drop", 45, 60, Shape::dropping),
        shared("4 lags", 2, 40, () -> new Traffic().staggered(70, 6000, 10, FOUR)));
  }

  /** Other traffic on which the error must be at most 2.5, and the spending within half. */
  static List<Shape> untidy() {
    return List.of(
        plain("5% late", 2, 60, () -> random(60).late(0.05, 10)),
        plain(
            "100 lags",
            3,
            20,
            () -> new Traffic().staggered(120, 4000, 10, IntStream.range(0, 100).toArray())),
        plain("half late", 2, 60, () -> random(60).late(0.5, 3)),
        plain("a partition catches up", 2, 60, Shape::catchingUp),
        plain("a backfill beside live input", 2, 30, Shape::backfillBesideLive),
        plain("backfill, turns of 20", 0, 60, () -> new Traffic().backfill(4, 60, 2500, 50_000)),
        plain("backfill, one by one", 0, 60, () -> new Traffic().backfill(4, 60, 2500, 150_000)),
        plain("a batch every third period", 9, 60, Shape::everyThird),
        plain("heavy-tailed weights", 2, 20, () -> logNormal(random(20), 2)),
        shared("half and 400", 2, 20, () -> oneBusy(random(20), 2, 400)),
        shared("half and 2,000", 2, 20, () -> oneBusy(random(20), 2, 2000)),
        shared("half and 400, 5% late", 2, 40, () -> oneBusy(random(40).late(0.05, 10), 2, 400)),
        new Shape(
            "shared, a twelfth and 10,000",
            500,
            true,
            2,
            20,
            () -> oneBusy(new Traffic().random(20, 24_000), 12, 10_000)));
  }

  /** The rest: traffic in time order, first periods and bursts. */
  static List<Shape> others() {
    Supplier<Traffic> even =
        () -> new Traffic().steady(4, 10_000).steady(1, 1_000_000).steady(1, 10_000);
    Supplier<Traffic> spike =
        () -> new Traffic().random(4, 10_000).batches(1, 1_000_000, 10_000).random(1, 10_000);
    return List.of(
        plain("steady", 2, 40, () -> random(40)),
        plain("batches", 2, 20, () -> new Traffic().batches(20, 20_000, 0)),
        plain("batches among others", 2, 20, () -> new Traffic().batches(20, 20_000, 500)),
        plain("batches of 300 to 30,000", 3, 60, Shape::erratic),
        plain("a stray", 2, 40, () -> random(40).shifted(21_000, 1 << 30, () -> HOUR / 2)),
        plain("the first period", 0, 1, even),
        plain("an even burst", 4, 5, even),
        plain("after an even burst", 5, 6, even),
        plain("a burst in one second", 4, 5, spike),
        plain("after such a burst", 5, 6, spike),
        plain("150 after a million", 2, 3, () -> new Traffic().steady(2, 1_000_000).steady(1, 150)),
        plain("shuffled", 0, 60, () -> random(60).shuffled()),
        plain("flights by the hour", 2, Flights.HOURS, () -> flights(HOUR)),
        plain("flights by the day", 2, 14, () -> flights(24 * HOUR)),
        plain("flights by the hour, 4 lags", 40, 300, () -> flights(HOUR).lagging(10, FOUR)),
        plain("flights by the hour, shuffled", 0, Flights.HOURS, () -> flights(HOUR).shuffled()),
        shared("5 groups", 2, 20, () -> random(20)));
  }

  private static Traffic flights(long periodMillis) {
    Traffic traffic = new Traffic(periodMillis);
    long start = Flights.all().get(0).time() / periodMillis * periodMillis;
    Flights.all().forEach(flight -> traffic.add(flight.time() - start));
    return traffic;
  }

  static Traffic logNormal(Traffic traffic, double spread) {
    Random random = new Random(2);
    return traffic.weighing(i -> Math.exp(spread * random.nextGaussian()));
  }

  /** One group has one in so many records, and so many others have the rest. */
  static Traffic oneBusy(Traffic traffic, int oneIn, int others) {
    Random random = new Random(3);
    return traffic.grouped(i -> random.nextInt(oneIn) == 0 ? 0 : 1 + random.nextInt(others));
  }

  private static Traffic dropping() {
    return new Traffic().random(20, 15_000).random(40, 500).lagging(10, 0, 1, 2, 3);
  }

  private static Traffic everyThird() {
    Traffic traffic = new Traffic();
    IntStream.range(0, 20).forEach(i -> traffic.batches(1, 20_000, 0).steady(2, 0));
    return traffic;
  }

  private static Traffic erratic() {
    Traffic traffic = new Traffic();
    new Random(4).doubles(60).forEach(u -> traffic.batches(1, (int) (300 * Math.pow(100, u)), 0));
    return traffic;
  }

  /** One partition of four stops from period 10 to 40, and then reads five times as fast. */
  private static Traffic catchingUp() {
    Traffic traffic = new Traffic();
    long behind = 0;
    for (long now = 0; now < 60 * Traffic.MILLIS; now += 40) {
      for (int partition = 0; partition < 3; partition++) {
        traffic.add(now);
      }
      boolean stopped = now >= 10 * Traffic.MILLIS && now < 40 * Traffic.MILLIS;
      for (int i = 0; i < 5 && !stopped && behind <= now; i++, behind += 40) {
        traffic.add(behind);
      }
    }
    return traffic;
  }

  /** Old input is read twenty times as fast as the live input, which starts at period 0. */
  private static Traffic backfillBesideLive() {
    Traffic traffic = new Traffic();
    for (long now = 0; now < 30 * Traffic.MILLIS; now += 50) {
      traffic.add(now);
      for (int i = 0; i < 20; i++) {
        traffic.add(20 * now + 50 * i - 1000 * Traffic.MILLIS);
      }
    }
    return traffic;
  }
}
