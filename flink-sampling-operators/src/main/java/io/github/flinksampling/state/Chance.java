package io.github.flinksampling.state;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.core.internal.Stamp;
import java.io.IOException;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * A record's probability with its {@link KeyDraws} or stamp, as stored. The sign tells the layouts
 * apart, since data in flight in an unaligned checkpoint has no version.
 *
 * <pre>
 * 8 bytes  the probability, in (0, 1]; negated if there are draws or a stamp, and only then:
 * 1 byte   number of draws, then 8 bytes for each one's hash and 8 for its probability;
 *          or 255, then 1 byte for the length of the {@link Stamp}, and its bytes
 * </pre>
 *
 * <p>Beside draws, the stamp of a later stage is one more draw, of probability 1.
 */
final class Chance {
  private static final int STAMP = 0xff;
  private static final long LATER_STAGE = 0x6c61746572L;

  private Chance() {}

  static void write(Sampled<?> sampled, DataOutputView out) throws IOException {
    Stamp stamp = sampled.stampOrNull();
    KeyDraws draws = sampled.keyDraws();
    if (stamp == null || draws.size() == KeyDraws.MOST) {
      write(sampled.probability(), draws, out);
    } else if (!draws.isEmpty()) {
      write(sampled.probability(), draws.and(LATER_STAGE, 1), out);
    } else {
      byte[] bytes = stamp.toBytes();
      out.writeDouble(-sampled.probability());
      out.writeByte(STAMP);
      out.writeByte(bytes.length);
      out.write(bytes);
    }
  }

  static void write(double probability, KeyDraws draws, DataOutputView out) throws IOException {
    out.writeDouble(draws.isEmpty() ? probability : -probability);
    if (!draws.isEmpty()) {
      out.writeByte(draws.size());
      for (int i = 0; i < draws.size(); i++) {
        out.writeLong(draws.hash(i));
        out.writeDouble(draws.probability(i));
      }
    }
  }

  /** With a placeholder for the record. */
  static Sampled<String> read(DataInputView in, String field) throws IOException {
    double signed = in.readDouble();
    int count = signed < 0 && signed >= -1 ? in.readUnsignedByte() : 0;
    if (count == STAMP) {
      return Sampled.of("", -signed).withStamp(readStamp(in));
    }
    KeyDraws draws = readDraws(in, count);
    double probability = draws.isEmpty() ? signed : -signed;
    if (!(probability > 0 && probability <= draws.probability())) {
      throw new CorruptStateException(field + " is " + probability);
    }
    return draws.has(LATER_STAGE)
        ? Sampled.of("", probability, draws.without(LATER_STAGE)).withStamp(Stamp.OF_LATER_STAGE)
        : Sampled.of("", probability, draws);
  }

  private static Stamp readStamp(DataInputView in) throws IOException {
    byte[] bytes = new byte[in.readUnsignedByte()];
    in.readFully(bytes);
    try {
      return Stamp.of(bytes);
    } catch (InvalidValueException e) {
      throw new CorruptStateException("a record's stamp does not have the length that it gives");
    }
  }

  private static KeyDraws readDraws(DataInputView in, int count) throws IOException {
    if (count > KeyDraws.MOST) {
      throw new CorruptStateException("the number of a record's keys is " + count);
    }
    KeyDraws draws = KeyDraws.NONE;
    for (int i = 0; i < count; i++) {
      long hash = in.readLong();
      draws = draws.and(hash, Fields.readDouble(in, "a key's probability", Double.MIN_VALUE, 1));
    }
    return draws;
  }
}
