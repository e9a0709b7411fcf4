package io.github.flinksampling.state;

import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Internal;
import java.io.IOException;
import java.io.UTFDataFormatException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/** Reads stored fields and checks each, so that damaged bytes cannot become a wrong number. */
@Internal
public final class Fields {
  private Fields() {}

  public static double readDouble(DataInputView in, String field, double least, double most)
      throws IOException {
    double value = in.readDouble();
    if (!(value >= least && value <= most)) {
      throw new CorruptStateException(field + " is " + value);
    }
    return value;
  }

  public static long readLong(DataInputView in, String field, long least, long most)
      throws IOException {
    long value = in.readLong();
    if (value < least || value > most) {
      throw new CorruptStateException(field + " is " + value);
    }
    return value;
  }

  /** Callers grow their collection as they read: a damaged count must not size an allocation. */
  public static int readCount(DataInputView in, String field) throws IOException {
    int count = in.readInt();
    if (count < 0) {
      throw new CorruptStateException(field + " is " + count);
    }
    return count;
  }

  /** One unsigned byte for the number of words, then 8 bytes for each. */
  public static void writeWords(long[] words, DataOutputView out) throws IOException {
    out.writeByte((int) Checks.inRange("The number of state words", words.length, 0, 255));
    for (long word : words) {
      out.writeLong(word);
    }
  }

  public static long[] readWords(DataInputView in) throws IOException {
    long[] words = new long[in.readUnsignedByte()];
    for (int i = 0; i < words.length; i++) {
      words[i] = in.readLong();
    }
    return words;
  }

  /** Four bytes for the number of words, then 8 bytes for each. */
  public static void writeManyWords(long[] words, DataOutputView out) throws IOException {
    out.writeInt(words.length);
    for (long word : words) {
      out.writeLong(word);
    }
  }

  public static long[] readManyWords(DataInputView in) throws IOException {
    return readWords(in, readCount(in, "the number of words"));
  }

  /** Four bytes for the number of values, then each one's name and its many words. */
  public static <V> void writeNamed(
      Map<String, V> values, Function<V, long[]> save, DataOutputView out) throws IOException {
    out.writeInt(values.size());
    for (Map.Entry<String, V> value : values.entrySet()) {
      out.writeUTF(value.getKey());
      writeManyWords(save.apply(value.getValue()), out);
    }
  }

  public static <V> Map<String, V> readNamed(DataInputView in, Function<long[], V> restore)
      throws IOException {
    Map<String, V> values = new LinkedHashMap<>();
    for (int left = readCount(in, "the number of questions"); left > 0; left--) {
      values.put(readName(in), restore.apply(readManyWords(in)));
    }
    return values;
  }

  /** Grows as it reads, since the count may be damaged. */
  static long[] readWords(DataInputView in, int count) throws IOException {
    LongStream.Builder words = LongStream.builder();
    for (int left = count; left > 0; left--) {
      words.add(in.readLong());
    }
    return words.build().toArray();
  }

  /** Reads what {@link DataOutputView#writeUTF} wrote. */
  public static String readName(DataInputView in) throws IOException {
    try {
      return in.readUTF();
    } catch (UTFDataFormatException e) {
      throw new CorruptStateException("a name is not text: " + e.getMessage());
    }
  }

  /** Refuses a format that a later release wrote, or that none did. */
  public static void checkVersion(int stored, int current) throws IOException {
    if (stored < 1 || stored > current) {
      throw new IOException(
          "Sampler state has format version "
              + stored
              + ", but this release reads up to "
              + current
              + ". Use the release of flink-sampling that wrote the state, or a later one.");
    }
  }

  /** Refuses state that another sampling method wrote, with the reason. */
  public static void checkSignature(String stored, String current) {
    if (!stored.equals(current)) {
      throw new IllegalStateException(
          "Cannot restore the state of '"
              + stored
              + "' into '"
              + current
              + "': the probabilities would be wrong. Keep the old settings, or give the operator a"
              + " new uid and allow non-restored state to start afresh.");
    }
  }
}
