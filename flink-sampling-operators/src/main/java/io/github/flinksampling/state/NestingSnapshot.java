package io.github.flinksampling.state;

import io.github.flinksampling.core.internal.Internal;
import java.io.IOException;
import org.apache.flink.api.common.typeutils.CompositeTypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSchemaCompatibility;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;

/**
 * The snapshot of a serializer whose parts are all serializers. It lets the user's own types evolve
 * as they would in any other Flink state.
 */
@Internal
public abstract class NestingSnapshot<T, S extends VersionedSerializer<T>>
    extends CompositeTypeSerializerSnapshot<T, S> {
  private final int currentVersion;
  private int storedVersion;

  /** Takes the latest version of the serializer's format. */
  protected NestingSnapshot(int version) {
    currentVersion = version;
  }

  protected NestingSnapshot(S serializer) {
    super(serializer);
    currentVersion = serializer.version();
    storedVersion = currentVersion;
  }

  /** A new serializer of the given parts. */
  protected abstract S create(TypeSerializer<?>[] nested);

  @Override
  protected final S createOuterSerializerWithNestedSerializers(TypeSerializer<?>[] nested) {
    S serializer = create(nested);
    serializer.storedVersion = storedVersion;
    return serializer;
  }

  @Override
  protected final int getCurrentOuterSnapshotVersion() {
    return storedVersion;
  }

  @Override
  protected final void readOuterSnapshot(int version, DataInputView in, ClassLoader loader)
      throws IOException {
    Fields.checkVersion(version, currentVersion);
    storedVersion = version;
  }

  /** Before Flink could infer our types, results in users' own state were left to Kryo. */
  @Override
  public final TypeSerializerSchemaCompatibility<T> resolveSchemaCompatibility(
      TypeSerializerSnapshot<T> stored) {
    return stored.getClass().getSimpleName().equals("KryoSerializerSnapshot")
        ? TypeSerializerSchemaCompatibility.compatibleAfterMigration()
        : super.resolveSchemaCompatibility(stored);
  }

  /** Flink compares only the parts, and would take another serializer's bytes for this one's. */
  @Override
  protected OuterSchemaCompatibility resolveOuterSchemaCompatibility(
      TypeSerializerSnapshot<T> stored) {
    if (!getClass().isInstance(stored)) {
      return OuterSchemaCompatibility.INCOMPATIBLE;
    }
    return ((NestingSnapshot<?, ?>) stored).storedVersion == currentVersion
        ? OuterSchemaCompatibility.COMPATIBLE_AS_IS
        : OuterSchemaCompatibility.COMPATIBLE_AFTER_MIGRATION;
  }

  @Override
  protected final TypeSerializer<?>[] getNestedSerializers(S serializer) {
    return serializer.parts().toArray(new TypeSerializer<?>[0]);
  }

  @SuppressWarnings("unchecked") // Flink returns the serializers in the order of the parts.
  protected static <N> TypeSerializer<N> part(TypeSerializer<?>[] nested, int index) {
    return (TypeSerializer<N>) nested[index];
  }
}
