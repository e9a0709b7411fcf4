package io.github.flinksampling.estimate;

import io.github.flinksampling.state.Fields;
import io.github.flinksampling.state.NestingSnapshot;
import io.github.flinksampling.state.VersionedSerializer;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * Serializes {@link Answers}.
 *
 * <pre>
 * 8 bytes  start
 * 8 bytes  end
 * 4 bytes  number of answers; then each one's name, and its words as for {@link WindowEstimate}
 * rest     the key, by its own serializer
 * </pre>
 */
final class AnswersSerializer<K> extends VersionedSerializer<Answers<K>> {
  private static final long serialVersionUID = 1L;

  private final TypeSerializer<K> keys;

  AnswersSerializer(TypeSerializer<K> keys) {
    this.keys = keys;
  }

  @Override
  public void serialize(Answers<K> answers, DataOutputView out) throws IOException {
    out.writeLong(answers.start());
    out.writeLong(answers.end());
    out.writeInt(answers.estimates().size());
    for (Map.Entry<String, WindowEstimate> answer : answers.estimates().entrySet()) {
      out.writeUTF(answer.getKey());
      Fields.writeWords(answer.getValue().save(), out);
    }
    keys.serialize(answers.key(), out);
  }

  @Override
  protected Answers<K> read(DataInputView in, int version) throws IOException {
    long start = in.readLong();
    long end = Fields.readLong(in, "a window's end", start, Long.MAX_VALUE);
    Map<String, WindowEstimate> estimates = new LinkedHashMap<>();
    for (int left = Fields.readCount(in, "the number of answers"); left > 0; left--) {
      estimates.put(Fields.readName(in), new WindowEstimate(Fields.readWords(in)));
    }
    return new Answers<>(keys.deserialize(in), start, end, estimates);
  }

  @Override
  public Answers<K> copy(Answers<K> from) {
    return new Answers<>(
        keys.copy(from.key()), from.start(), from.end(), new LinkedHashMap<>(from.estimates()));
  }

  @Override
  protected VersionedSerializer<Answers<K>> withDuplicateParts() {
    return new AnswersSerializer<>(keys.duplicate());
  }

  @Override
  protected List<?> parts() {
    return List.of(keys);
  }

  @Override
  public TypeSerializerSnapshot<Answers<K>> snapshotConfiguration() {
    return new Snapshot<>(this);
  }

  /** Named in savepoints. */
  public static final class Snapshot<K> extends NestingSnapshot<Answers<K>, AnswersSerializer<K>> {
    public Snapshot() {
      super(1);
    }

    Snapshot(AnswersSerializer<K> serializer) {
      super(serializer);
    }

    @Override
    protected AnswersSerializer<K> create(TypeSerializer<?>[] nested) {
      return new AnswersSerializer<>(part(nested, 0));
    }
  }
}
