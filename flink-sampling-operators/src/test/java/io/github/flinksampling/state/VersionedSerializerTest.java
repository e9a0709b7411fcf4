package io.github.flinksampling.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.KeyDraws;
import java.io.IOException;
import java.io.Reader;
import java.util.List;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.core.memory.DataOutputView;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The mechanism by which a format gets a second version, and the names that savepoints hold. */
class VersionedSerializerTest {
  /** Version 1 wrote an int, and version 2 writes a long. */
  static final class Counts extends VersionedSerializer<Long> {
    private static final long serialVersionUID = 1L;
    private final int latest;

    Counts(int latest) {
      this.latest = latest;
    }

    @Override
    protected List<Reader<Long>> readers() {
      return List.<Reader<Long>>of(in -> (long) in.readInt(), DataInputView::readLong)
          .subList(0, latest);
    }

    @Override
    public void serialize(Long count, DataOutputView out) throws IOException {
      out.writeLong(count);
    }

    @Override
    protected VersionedSerializer<Long> withDuplicateParts() {
      return new Counts(latest);
    }

    @Override
    public Long copy(Long count) {
      return count;
    }

    @Override
    protected List<Object> parts() {
      return List.of();
    }

    @Override
    public TypeSerializerSnapshot<Long> snapshotConfiguration() {
      return new CountsSnapshot(this);
    }
  }

  /** As the release with version 2 has it. */
  public static final class CountsSnapshot extends NestingSnapshot<Long, Counts> {
    public CountsSnapshot() {
      super(2);
    }

    CountsSnapshot(Counts serializer) {
      super(serializer);
    }

    @Override
    protected Counts create(TypeSerializer<?>[] nested) {
      return new Counts(2);
    }
  }

  private static TypeSerializerSnapshot<Long> storedBy(Counts serializer) throws IOException {
    DataOutputSerializer out = new DataOutputSerializer(64);
    TypeSerializerSnapshot.writeVersionedSnapshot(out, serializer.snapshotConfiguration());
    return TypeSerializerSnapshot.readVersionedSnapshot(
        new DataInputDeserializer(out.getCopyOfBuffer()), Counts.class.getClassLoader());
  }

  @Test
  void anEarlierVersionIsReadByItsOwnReaderAndMigrated() throws IOException {
    TypeSerializerSnapshot<Long> current = new Counts(2).snapshotConfiguration();
    TypeSerializerSnapshot<Long> old = storedBy(new Counts(1));
    DataInputView fourBytes = new DataInputDeserializer(new byte[] {0, 0, 0, 7});

    assertThat(old.restoreSerializer().duplicate().deserialize(fourBytes)).isEqualTo(7);
    assertThat(current.resolveSchemaCompatibility(old).isCompatibleAfterMigration()).isTrue();
    assertThat(current.resolveSchemaCompatibility(storedBy(new Counts(2))).isCompatibleAsIs())
        .isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "state.KeyState",
        "state.Held",
        "state.Sampled",
        "state.Sample",
        "state.SubtaskWords",
        "state.Estimate",
        "estimate.Answers",
        "estimate.WindowEstimate",
        "estimate.WindowSums",
        "window.WindowSample",
        "window.Parcel"
      })
  void releasedSnapshotsKeepTheirNames(String name) throws Exception {
    Class<?> snapshot = Class.forName("io.github.flinksampling." + name + "Serializer$Snapshot");
    assertThat(snapshot.getConstructor().newInstance()).isInstanceOf(TypeSerializerSnapshot.class);
  }

  @Test
  void aNegativePositionIsRefused() throws IOException {
    HeldSerializer<Long> serializer = new HeldSerializer<>(LongSerializer.INSTANCE);
    DataOutputSerializer out = new DataOutputSerializer(64);
    serializer.serialize(
        new Held<>(new Arrival<>(1L, 1, KeyDraws.NONE), -1, 1, 1, Held.NO_VARIABLES), out);
    assertThatThrownBy(
            () -> serializer.deserialize(new DataInputDeserializer(out.getCopyOfBuffer())))
        .hasMessageContaining("position is -1");
  }
}
