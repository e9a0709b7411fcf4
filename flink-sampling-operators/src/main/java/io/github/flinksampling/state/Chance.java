package io.github.flinksampling.state;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.KeyDraws;
import java.io.IOException;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * A record's probability with its {@link KeyDraws}, as stored. The sign tells the two layouts
 * apart, since data in flight in an unaligned checkpoint has no version.
 *
 * <pre>
 * 8 bytes  the probability, in (0, 1]; negated if there are draws, and only then:
 * 1 byte   number of draws, then 8 bytes for each one's hash and 8 for its probability
 * </pre>
 */
final class Chance {
  private Chance() {}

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
    KeyDraws draws = signed < 0 && signed >= -1 ? readDraws(in) : KeyDraws.NONE;
    double probability = draws.isEmpty() ? signed : -signed;
    if (!(probability > 0 && probability <= draws.probability())) {
      throw new CorruptStateException(field + " is " + probability);
    }
    return Sampled.of("", probability, draws);
  }

  private static KeyDraws readDraws(DataInputView in) throws IOException {
    int count = in.readUnsignedByte();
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
