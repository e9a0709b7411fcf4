package io.github.flinksampling.window;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.state.NestingSnapshot;
import io.github.flinksampling.state.SampleSerializer;
import io.github.flinksampling.state.VersionedSerializer;
import java.io.IOException;
import java.util.List;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * Serializes {@link WindowSample}.
 *
 * <pre>
 * 8 bytes  start
 * 8 bytes  end
 * varies   the key, by its own serializer
 * rest     the sample, by {@link SampleSerializer}
 * </pre>
 */
final class WindowSampleSerializer<K, T> extends VersionedSerializer<WindowSample<K, T>> {
  private static final long serialVersionUID = 1L;

  private final TypeSerializer<K> keys;
  private final TypeSerializer<Sample<T>> samples;

  WindowSampleSerializer(TypeSerializer<K> keys, TypeSerializer<Sample<T>> samples) {
    this.keys = keys;
    this.samples = samples;
  }

  @Override
  public void serialize(WindowSample<K, T> window, DataOutputView out) throws IOException {
    out.writeLong(window.start());
    out.writeLong(window.end());
    keys.serialize(window.key(), out);
    samples.serialize(window.sample(), out);
  }

  @Override
  protected WindowSample<K, T> read(DataInputView in, int version) throws IOException {
    long start = in.readLong();
    long end = in.readLong();
    if (start >= end) {
      throw new CorruptStateException("a window starts at " + start + " and ends at " + end);
    }
    return WindowSample.of(keys.deserialize(in), start, end, samples.deserialize(in));
  }

  @Override
  public WindowSample<K, T> copy(WindowSample<K, T> from) {
    return WindowSample.of(
        keys.copy(from.key()), from.start(), from.end(), samples.copy(from.sample()));
  }

  @Override
  protected VersionedSerializer<WindowSample<K, T>> withDuplicateParts() {
    return new WindowSampleSerializer<>(keys.duplicate(), samples.duplicate());
  }

  @Override
  protected List<?> parts() {
    return List.of(keys, samples);
  }

  @Override
  public TypeSerializerSnapshot<WindowSample<K, T>> snapshotConfiguration() {
    return new Snapshot<>(this);
  }

  /** Named in savepoints. */
  public static final class Snapshot<K, T>
      extends NestingSnapshot<WindowSample<K, T>, WindowSampleSerializer<K, T>> {
    public Snapshot() {
      super(1);
    }

    Snapshot(WindowSampleSerializer<K, T> serializer) {
      super(serializer);
    }

    @Override
    protected WindowSampleSerializer<K, T> create(TypeSerializer<?>[] nested) {
      return new WindowSampleSerializer<>(part(nested, 0), part(nested, 1));
    }
  }
}
