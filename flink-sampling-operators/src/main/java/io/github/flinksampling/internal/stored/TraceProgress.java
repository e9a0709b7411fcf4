package io.github.flinksampling.internal.stored;

import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Limits;
import io.github.flinksampling.core.internal.Words;

/**
 * How far a trace has come. Its words are the fields, in this order. The first two are times of its
 * own clock.
 */
@Internal
public final class TraceProgress {
  private static final int WORDS = 7;

  /** When the wait ends. */
  public long decideAt;

  /** Of a decided trace: when its decision no longer holds. */
  public long forgetAt;

  public final boolean inProcessingTime;

  /** The number of its spans in state. */
  public int held;

  /** What this stage gave the trace; 0 until it is decided. */
  public double probability;

  public boolean kept;

  /** Names the decision in the units of its spans. */
  public long unit;

  public TraceProgress(long decideAt, boolean inProcessingTime) {
    this.decideAt = decideAt;
    this.inProcessingTime = inProcessingTime;
  }

  public TraceProgress(long[] saved) {
    Words words = new Words(saved, WORDS);
    decideAt = words.nextWord();
    forgetAt = words.nextWord();
    inProcessingTime = words.nextInt("a trace's clock", 0, 1) == 1;
    held = words.nextInt("the number of a trace's spans", 0, Limits.MAX_HELD_SPANS);
    probability = words.nextDouble("a trace's probability", 0, 1);
    kept = words.nextInt("a trace's decision", probability == 1 ? 1 : 0, isDecided() ? 1 : 0) == 1;
    unit = words.nextWord();
  }

  public boolean isDecided() {
    return probability > 0;
  }

  /** Whether a span with this timestamp lies within a time. One without, or by the clock, does. */
  public boolean reaches(long time, long timestamp) {
    return inProcessingTime || !Times.isEventTime(timestamp) || timestamp <= time;
  }

  public long[] save() {
    return new long[] {
      decideAt, forgetAt, inProcessingTime ? 1 : 0, held, Words.of(probability), kept ? 1 : 0, unit
    };
  }
}
