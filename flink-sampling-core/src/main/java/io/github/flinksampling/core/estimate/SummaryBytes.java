package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.internal.Xxh64;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * The bytes of a {@link Summary}. Numbers are big-endian.
 *
 * <pre>
 * 3 bytes  "FSS"
 * 1 byte   version, 1
 * 4 bytes  number of words
 * 8 each   the words of {@link Summary#save()}
 * 8 bytes  XXH64 of all before, with seed 0
 * </pre>
 */
final class SummaryBytes {
  static final String INVALID = "These bytes are not a valid summary: ";
  private static final int MAGIC = 'F' << 16 | 'S' << 8 | 'S';
  private static final int VERSION = 1;
  private static final int FRAME = 2 * Integer.BYTES + Long.BYTES;

  private SummaryBytes() {}

  static byte[] write(long[] words) {
    int count = words.length;
    ByteBuffer out =
        ByteBuffer.allocate(Math.addExact(FRAME, Math.multiplyExact(Long.BYTES, count)));
    out.putInt(MAGIC << 8 | VERSION).putInt(count).asLongBuffer().put(words);
    return out.putLong(out.capacity() - Long.BYTES, checksumOf(out.array())).array();
  }

  static long[] read(byte[] bytes) {
    require(bytes.length >= FRAME, "they are cut short, at " + bytes.length + " bytes");
    ByteBuffer in = ByteBuffer.wrap(bytes);
    int head = in.getInt();
    require(head >>> 8 == MAGIC, "they do not begin as a summary does");
    require(
        (head & 0xFF) == VERSION,
        "their version is "
            + (head & 0xFF)
            + ", so they were altered, or a later release of flink-sampling wrote them");
    int count = in.getInt();
    long expected = FRAME + (long) Long.BYTES * count;
    require(
        bytes.length == expected,
        "they are cut short or altered: " + bytes.length + " bytes where " + expected + " belong");
    require(
        in.getLong(bytes.length - Long.BYTES) == checksumOf(bytes),
        "they were altered, as their checksum shows");
    long[] all = new long[count];
    in.asLongBuffer().get(all);
    return all;
  }

  private static long checksumOf(byte[] bytes) {
    return Xxh64.of(Arrays.copyOf(bytes, bytes.length - Long.BYTES), 0);
  }

  private static void require(boolean valid, String fault) {
    if (!valid) {
      throw new IllegalArgumentException(INVALID + fault);
    }
  }
}
