package io.github.flinksampling.benchmarks.job;

import io.github.flinksampling.benchmarks.job.Race.Side;
import io.github.flinksampling.benchmarks.report.Effort;
import io.github.flinksampling.benchmarks.report.Report;
import io.github.flinksampling.benchmarks.report.Target;

/** Which jobs are compared, and against what target. Each races the coin filter. */
public final class JobSections {
  static final Keys WINDOW_KEYS = Keys.inTurn(5);
  private static final int MILLION = 1_000_000;
  private static final Keys THOUSAND = Keys.inTurn(1000);
  private static final Side COIN = new Side("coin", Pipelines::coin);

  private JobSections() {}

  public static Race idsBeforeShuffle(boolean objectReuse) {
    return beforeShuffle("IDS", Pipelines::idsBeforeShuffle, objectReuse, 0.95);
  }

  public static Race idsPerKeyBeforeShuffle(boolean objectReuse) {
    return beforeShuffle("IDS per key", Pipelines::idsPerKey, objectReuse, 0.8);
  }

  public static Race idsPerNameBeforeShuffle(boolean objectReuse) {
    Pipeline pipeline = Pipelines.idsPerName(THOUSAND.count(), 8);
    return beforeShuffle("IDS per key of 8 characters", pipeline, objectReuse, 0.8);
  }

  public static Race budgetBeforeShuffle(boolean objectReuse) {
    return beforeShuffle("budget", Pipelines::budgetBeforeShuffle, objectReuse, 0.75);
  }

  private static Race beforeShuffle(String name, Pipeline ours, boolean reuse, double target) {
    return new Race("1% before the shuffle, object reuse " + (reuse ? "on" : "off"), THOUSAND)
        .comparing(
            new Side(name, Pipelines.reusing(reuse, ours)),
            new Side(COIN.name(), Pipelines.reusing(reuse, COIN.pipeline())),
            Target.atLeast(target));
  }

  public static Race wholeKeys(int keyLength) {
    return new Race("ConsistentSampler at 1% on keys of " + keyLength + " characters", THOUSAND)
        .comparing(
            new Side("ConsistentSampler", Pipelines.wholeKeys(THOUSAND.count(), keyLength)),
            COIN,
            Target.atLeast(0.8));
  }

  public static Race keyedIds() {
    return onBothBackends("IdsSampler at 1%", Pipelines::keyedIds, 0);
  }

  public static Race keyedBudget() {
    return onBothBackends("BudgetSampler of 1%", Pipelines::keyedBudget, 0, Target.atLeast(0.3));
  }

  public static Race keyedPivotal() {
    return onBothBackends("PivotalSampler at 1%", Pipelines::keyedPivotal, 0);
  }

  /** Measured once each reservoir holds 1% of its key's records. */
  public static Race keyedChao() {
    return onBothBackends("ChaoSampler of 100", Pipelines::chao, 10 * MILLION);
  }

  /** Measured once the windows have all their panes. */
  public static Race keyedWindows(int recordsPerSlide) {
    return onBothBackends(
            "Pivotal samples of 10 from windows of 4 slides of " + recordsPerSlide + " records",
            Pipelines.smallWindows(recordsPerSlide),
            4 * recordsPerSlide)
        .inCyclesOf(recordsPerSlide);
  }

  private static Race onBothBackends(String title, Pipeline pipeline, int warmRecords) {
    return onBothBackends(title, pipeline, warmRecords, Target.NONE);
  }

  private static Race onBothBackends(
      String title, Pipeline pipeline, int warmRecords, Target heapOverCoin) {
    Side heap = new Side("heap", pipeline, Backend.HEAP, warmRecords);
    Side rocksDb = new Side("RocksDB", pipeline, Backend.ROCKSDB, warmRecords);
    return new Race(title, THOUSAND)
        .comparing(heap, COIN, heapOverCoin)
        .comparing(rocksDb, COIN, Target.NONE)
        .comparing(rocksDb, heap, Target.atLeast(0.8));
  }

  public static Race ids(Backend backend, int keys) {
    Side ids = new Side("IdsSampler", Pipelines::idsInProcess, backend, keys);
    return besideACounter(ids, keys, 0.9);
  }

  /** The fewer the keys, the further past filling each reservoir is. */
  public static Race largeChao(int keys) {
    Side chao = new Side("ChaoSampler of 1,000", Pipelines::largeChao, Backend.ROCKSDB, MILLION);
    return besideACounter(chao, keys, 0.7);
  }

  /** The counter is the least that a keyed function with state can do. */
  private static Race besideACounter(Side ours, int keys, double target) {
    Side counter = new Side("counter", Pipelines::counter, ours.backend(), keys);
    return new Race("In process(..), " + ours.backend(), Keys.inTurn(keys))
        .comparing(ours, COIN, Target.NONE)
        .comparing(ours, counter, Target.atLeast(target));
  }

  public static Race cacheInProcess() {
    return cache("process(new IdsSampler<>(..))", Pipelines::idsInProcess, THOUSAND, 1.3);
  }

  public static Race cacheWithZipfKeys() {
    return cache("IdsSampler", Pipelines::keyedIds, Keys.zipf(MILLION), 2);
  }

  public static Race cacheThatNeverHits() {
    return cache("IdsSampler", Pipelines::keyedIds, Keys.inTurn(MILLION), 0.9);
  }

  private static Race cache(String title, Pipeline pipeline, Keys keys, double target) {
    int warmRecords = keys.zipf() ? 3 * keys.count() : keys.count();
    Side cached = new Side("cached", pipeline, Backend.ROCKSDB, warmRecords);
    Side uncached = new Side("uncached", pipeline, Backend.UNCACHED_ROCKSDB, warmRecords);
    return new Race(title + " on RocksDB", keys)
        .comparing(cached, COIN, Target.NONE)
        .comparing(cached, uncached, Target.atLeast(target));
  }

  /** Ours is measured once its windows have all their panes; VarOpt is spared that wait. */
  public static void windows(Backend backend, Effort effort, Report report) throws Exception {
    if (!VarOptSerializer.isAvailable()) {
      report.heading(
          "Sliding windows: skipped, since DataSketches 7.0.1 needs JDK 17 to store a sketch");
      return;
    }
    int wholeWindow = Pipelines.SLIDE_MILLIS * Pipelines.SLIDES_PER_WINDOW;
    Side ours = new Side("pivotal", Pipelines::pivotalWindows, backend, wholeWindow);
    Side varOpt = new Side("window around VarOpt", Pipelines::varOptWindows, backend, 0);
    new Race("Samples of 100 from windows of 60 slides, " + backend, WINDOW_KEYS)
        .comparing(ours, COIN, Target.NONE)
        .comparing(ours, varOpt, Target.atLeast(10))
        .run(effort, report);
  }
}
