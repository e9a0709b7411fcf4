package io.github.flinksampling.cli;

import io.github.flinksampling.cli.csv.Rows;
import java.time.Duration;
import java.util.function.LongSupplier;

/** Tells how far a pass over the input has come, every two seconds. A short pass says nothing. */
final class Progress {
  private static final long INTERVAL_NANOS = Duration.ofSeconds(2).toNanos();

  private final String activity;
  private final Rows reader;
  private final LongSupplier nanoClock;
  private long lastReport;
  private long rows;

  Progress(String activity, Rows reader) {
    this(activity, reader, System::nanoTime);
  }

  Progress(String activity, Rows reader, LongSupplier nanoClock) {
    this.activity = activity;
    this.reader = reader;
    this.nanoClock = nanoClock;
    this.lastReport = nanoClock.getAsLong();
  }

  void countRow() {
    if (++rows % 1000 == 0 && nanoClock.getAsLong() - lastReport >= INTERVAL_NANOS) {
      lastReport = nanoClock.getAsLong();
      int percent = (int) (100 * reader.fractionRead());
      Messages.print(activity + ": " + Messages.count(rows) + " rows, " + percent + "%");
    }
  }
}
