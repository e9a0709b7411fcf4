package io.github.flinksampling.estimate;

import io.github.flinksampling.core.estimate.Groups;
import io.github.flinksampling.core.estimate.Summary;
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
 * 4 bytes  number of grouped answers; then each one's name, and the words of {@link Groups}
 * 4 bytes  number of summaries; then each one's name, and the words of {@link Summary}
 * rest     the key, by its own serializer
 * </pre>
 *
 * <p>Groups and summaries are there only if the bits of the number of answers are flipped, so that
 * other answers keep the bytes of 0.2.0.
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
    boolean plain = answers.allGroups().isEmpty() && answers.allSummaries().isEmpty();
    out.writeInt(plain ? answers.estimates().size() : ~answers.estimates().size());
    for (Map.Entry<String, WindowEstimate> answer : answers.estimates().entrySet()) {
      out.writeUTF(answer.getKey());
      Fields.writeWords(answer.getValue().save(), out);
    }
    if (!plain) {
      Fields.writeNamed(answers.allGroups(), Groups::save, out);
      Fields.writeNamed(answers.allSummaries(), Summary::save, out);
    }
    keys.serialize(answers.key(), out);
  }

  @Override
  protected Answers<K> read(DataInputView in, int version) throws IOException {
    long start = in.readLong();
    long end = Fields.readLong(in, "a window's end", start, Long.MAX_VALUE);
    Map<String, WindowEstimate> estimates = new LinkedHashMap<>();
    int count = in.readInt();
    for (int left = count < 0 ? ~count : count; left > 0; left--) {
      estimates.put(Fields.readName(in), new WindowEstimate(Fields.readWords(in)));
    }
    Map<String, Groups> groups = count < 0 ? Fields.readNamed(in, Groups::restore) : Map.of();
    Map<String, Summary> summaries = count < 0 ? Fields.readNamed(in, Summary::restore) : Map.of();
    return Answers.of(keys.deserialize(in), start, end, estimates, groups, summaries);
  }

  @Override
  public Answers<K> copy(Answers<K> from) {
    return from.labelled(keys.copy(from.key()), from.start(), from.end());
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
