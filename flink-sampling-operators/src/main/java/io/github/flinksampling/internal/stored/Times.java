package io.github.flinksampling.internal.stored;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Internal;
import java.io.IOException;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/**
 * Optional times in milliseconds. Up to eight are stored together: one byte whose bit i says that
 * time i is present, then each present time zigzag-encoded, seven bits a byte, lowest first.
 */
@Internal
public final class Times {
  /** No time. Flink's sources give this timestamp to records that have none. */
  public static final long NONE = Long.MIN_VALUE;

  private static final long FARTHEST = 1L << 61;

  private Times() {}

  /** Whether a timestamp tells a time. A count window, for one, stamps the end of time. */
  public static boolean isEventTime(long timestamp) {
    return timestamp != NONE && timestamp <= FARTHEST;
  }

  /** A timestamp as Flink gives it to functions. */
  public static long of(@Nullable Long timestamp) {
    return timestamp == null ? NONE : timestamp;
  }

  /** The last millisecond of the period, counted from the epoch, that holds a time. */
  public static long endOfPeriod(long time, long period) {
    return plus(time, period - 1 - Math.floorMod(time, period));
  }

  /** A sum that stops at the ends of the range instead of wrapping around. */
  public static long plus(long time, long millis) {
    long sum = time + millis;
    if (((time ^ sum) & (millis ^ sum)) >= 0) {
      return sum;
    }
    return millis > 0 ? Long.MAX_VALUE : NONE;
  }

  /** The earlier of two times, of which either may be absent. */
  public static long earlier(long first, long second) {
    return first == NONE || second == NONE ? Math.max(first, second) : Math.min(first, second);
  }

  public static void write(DataOutputView out, long... times) throws IOException {
    int present = 0;
    for (int i = 0; i < times.length; i++) {
      present |= times[i] == NONE ? 0 : 1 << i;
    }
    out.writeByte(present);
    for (long time : times) {
      if (time != NONE) {
        long bits = (time << 1) ^ (time >> 63);
        for (; (bits >>> 7) != 0; bits >>>= 7) {
          out.writeByte((int) bits | 0x80);
        }
        out.writeByte((int) bits);
      }
    }
  }

  public static long[] read(DataInputView in, int count) throws IOException {
    int present = in.readUnsignedByte();
    if (present >>> count != 0) {
      throw new CorruptStateException("more than " + count + " times are marked as present");
    }
    long[] times = new long[count];
    for (int i = 0; i < count; i++) {
      times[i] = (present >> i & 1) == 0 ? NONE : readOne(in);
    }
    return times;
  }

  private static long readOne(DataInputView in) throws IOException {
    long bits = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      int next = in.readUnsignedByte();
      bits |= (next & 0x7fL) << shift;
      if (next < 0x80) {
        return (bits >>> 1) ^ -(bits & 1);
      }
    }
    throw new CorruptStateException("a time is longer than 64 bits");
  }
}
