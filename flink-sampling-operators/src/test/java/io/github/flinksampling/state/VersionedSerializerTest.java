package io.github.flinksampling.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.internal.stored.Arrival;
import io.github.flinksampling.operators.SamplingTypes;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.core.memory.DataOutputView;
import org.apache.flink.util.ChildFirstClassLoader;
import org.apache.flink.util.InstantiationUtil;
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
    protected int version() {
      return latest;
    }

    @Override
    protected Long read(DataInputView in, int inVersion) throws IOException {
      return inVersion == 1 ? in.readInt() : in.readLong();
    }

    @Override
    public void serialize(Long count, DataOutputView out) throws IOException {
      out.writeLong(count);
    }

    @Override
    public Long copy(Long count) {
      return count;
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

  /** Flink's table runtime stores the serializer of a RAW column by Java serialization. */
  @ParameterizedTest
  @ValueSource(strings = {"0.2.0", "0.3.0"})
  void serializersThatAReleaseWroteAsObjectsAreEqualToTodays(String release) throws Exception {
    Path jars = Path.of(System.getProperty("project.root"), "releases");
    URL[] urls = {
      jars.resolve("flink-sampling-core-" + release + ".jar").toUri().toURL(),
      jars.resolve("flink-sampling-operators-" + release + ".jar").toUri().toURL()
    };
    ClassLoader today = getClass().getClassLoader();
    try (URLClassLoader old = new ChildFirstClassLoader(urls, today, new String[0], e -> {})) {
      byte[] stored = InstantiationUtil.serializeObject(serializersOfResults(old));

      assertThat(InstantiationUtil.<Object>deserializeObject(stored, today))
          .isEqualTo(serializersOfResults(today));
    }
  }

  private static List<TypeSerializer<?>> serializersOfResults(ClassLoader loader) throws Exception {
    List<TypeSerializer<?>> serializers = new ArrayList<>();
    for (String name :
        List.of("window.WindowSample", "estimate.WindowEstimate", "estimate.Answers")) {
      Class<?> result = loader.loadClass("io.github.flinksampling." + name);
      Class<?> types = loader.loadClass(SamplingTypes.class.getName());
      TypeInformation<?> type =
          name.startsWith("window")
              ? (TypeInformation<?>)
                  types
                      .getMethod("windowSample", TypeInformation.class, TypeInformation.class)
                      .invoke(null, Types.STRING, Types.LONG)
              : TypeInformation.of(result);
      serializers.add(type.createSerializer(new SerializerConfigImpl()));
    }
    return serializers;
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
