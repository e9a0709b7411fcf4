package io.github.flinksampling.core.window;

import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Internal;
import java.io.Serializable;
import java.math.BigInteger;

/**
 * Cuts sliding windows into panes, the longest stretches that no window boundary divides. Positions
 * are milliseconds or record numbers. A pane is known by its start and a window by its end, which
 * it excludes.
 */
@Internal
public final class Panes implements Serializable {
  public static final int MAX_PER_WINDOW = 10_000;

  /** Keeps every sum of a position and a size far from overflow. */
  public static final long MAX_POSITION = 1L << 61;

  private static final long serialVersionUID = 1L;

  private final long size;
  private final long slide;
  private final long offset;
  private final long width;

  /** Windows of {@code size} that start at {@code offset} plus any multiple of {@code slide}. */
  public Panes(long size, long slide, long offset) {
    this.size = Checks.inRange("The window size", size, 1, MAX_POSITION);
    this.slide = Checks.inRange("The slide", slide, 1, MAX_POSITION);
    this.offset = Math.floorMod(offset, slide);
    width = BigInteger.valueOf(size).gcd(BigInteger.valueOf(slide)).longValue();
    if (perWindow() > MAX_PER_WINDOW) {
      throw new IllegalArgumentException(
          "A window may have at most 10,000 panes, but this one has "
              + perWindow()
              + ", as a pane is the greatest common divisor of size and slide. Use a longer slide"
              + " that divides the size.");
    }
  }

  /** The last {@code size} records, after every {@code slide} records. The first has position 0. */
  public static Panes ofRecords(long size, long slide) {
    return new Panes(size, slide, -size);
  }

  public long paneOf(long position) {
    return position - Math.floorMod(position - offset, width);
  }

  public long startOf(long end) {
    return end - size;
  }

  /** The earliest end of any window that is greater than a position. */
  public long endAfter(long position) {
    return position + slide - Math.floorMod(position - size - offset, slide);
  }

  /** The latest end of any window that is not greater than a position. */
  public long endUntil(long position) {
    return endAfter(position) - slide;
  }

  /** The end of the last window that starts at or before a pane. */
  public long lastEnd(long pane) {
    return pane - Math.floorMod(pane - offset, slide) + size;
  }

  /** False in the gaps that a slide longer than the size leaves. */
  public boolean isInAWindow(long pane) {
    return lastEnd(pane) > pane;
  }

  public long slide() {
    return slide;
  }

  long width() {
    return width;
  }

  long perWindow() {
    return size / width;
  }

  /** Stored with the state, which only windows of the same signature may resume. */
  public String signature() {
    return "size " + size + ", slide " + slide + ", offset " + offset;
  }
}
