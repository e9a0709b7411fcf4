package io.github.flinksampling.internal.runtime;

import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.compat.Warnings;
import io.github.flinksampling.internal.stored.Times;

/** Notices input that has timestamps but no watermarks, by which nothing ever falls due. */
@Internal
public final class MissingWatermarks {
  private static final long LEAST_PATIENCE_MILLIS = 1_000;
  private static final long MOST_PATIENCE_MILLIS = 60_000;

  private final long patience;
  private final String cure;
  private long deadline = Times.NONE;
  private boolean noticed;

  /** Waits about as long as results are meant to, in processing time. */
  public MissingWatermarks(long intervalMillis, String cure) {
    patience = Math.max(LEAST_PATIENCE_MILLIS, Math.min(MOST_PATIENCE_MILLIS, intervalMillis));
    this.cure = cure;
  }

  /** When to call {@link #check}, given that something waits for the first watermark. */
  public long deadline(long now) {
    if (deadline == Times.NONE) {
      deadline = now + patience;
    }
    return noticed ? Times.NONE : deadline;
  }

  /** To be called if there is still no watermark. */
  public void check(long now) {
    if (!noticed && deadline != Times.NONE && now >= deadline) {
      noticed = true;
      Warnings.log(
          "A sampler's records have timestamps, but no watermark has come for "
              + patience
              + " ms, so results are held back. Give the source a WatermarkStrategy, or use "
              + cure
              + ".");
    }
  }

  public boolean noticed() {
    return noticed;
  }
}
