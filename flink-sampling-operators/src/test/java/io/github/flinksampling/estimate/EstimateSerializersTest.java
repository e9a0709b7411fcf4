package io.github.flinksampling.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.internal.CorruptStateException;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.junit.jupiter.api.Test;

class EstimateSerializersTest {
  private static final Estimator<Double> MEAN = Estimator.mean(value -> value);
  private static final TypeSerializer<WindowSums> SUMS = new WindowSumsSerializer();
  private static final TypeSerializer<WindowEstimate> ESTIMATES = new WindowEstimateSerializer();

  private final EstimateAggregate<Double> aggregate = new EstimateAggregate<>(MEAN);

  private WindowSums window() {
    WindowSums window = aggregate.createAccumulator();
    new Random(1).doubles(20).forEach(value -> aggregate.add(Sampled.of(value, 0.25), window));
    return window;
  }

  private static <T> byte[] bytes(TypeSerializer<T> serializer, T value) throws IOException {
    DataOutputSerializer out = new DataOutputSerializer(256);
    serializer.serialize(value, out);
    return out.getCopyOfBuffer();
  }

  @Test
  void anEstimateHasTheDocumentedLayout() throws IOException {
    ByteBuffer layout = ByteBuffer.allocate(49).put((byte) 6).putLong(7);
    DoubleStream.of(0.95, 2, 5, 15, 9).forEach(layout::putDouble);
    WindowEstimate estimate = ESTIMATES.deserialize(new DataInputDeserializer(layout.array()));
    assertThat(estimate)
        .hasToString("9.00000 (95% interval 5.00000 to 15.0000, sample size 7, not reliable)");
    assertThat(estimate.standardError()).isEqualTo(2);
    assertThat(bytes(ESTIMATES, estimate)).isEqualTo(layout.array());
  }

  @Test
  void aReliableEstimateHasItsConfidenceNegated() throws IOException {
    ByteBuffer layout = ByteBuffer.allocate(49).put((byte) 6).putLong(7);
    DoubleStream.of(-0.95, 2, 5, 15, 9).forEach(layout::putDouble);
    WindowEstimate estimate = ESTIMATES.deserialize(new DataInputDeserializer(layout.array()));
    assertThat(estimate).hasToString("9.00000 (95% interval 5.00000 to 15.0000, sample size 7)");
    assertThat(estimate.confidence()).isEqualTo(0.95);
    assertThat(bytes(ESTIMATES, estimate)).isEqualTo(layout.array());
  }

  @Test
  void aCopyTakenForACheckpointIsNotChangedByLaterRecords() throws IOException {
    WindowSums window = window();
    byte[] before = bytes(SUMS, window);
    WindowSums copy = SUMS.copy(window);
    aggregate.add(Sampled.of(5.0, 0.5), window);
    assertThat(bytes(SUMS, copy)).hasSize(466).isEqualTo(before).isNotEqualTo(bytes(SUMS, window));
  }

  @Test
  void alteredBytesGiveAWellFormedEstimateOrAClearError() throws IOException {
    assertAlterationsAreSafe(SUMS, window(), aggregate::getResult);
    assertAlterationsAreSafe(ESTIMATES, aggregate.getResult(window()), estimate -> estimate);
  }

  /** Flips every bit in turn, and cuts the bytes at every length. */
  private static <T> void assertAlterationsAreSafe(
      TypeSerializer<T> serializer, T value, Function<T, Estimate> read) throws IOException {
    byte[] stored = bytes(serializer, value);
    int refused = 0;
    for (int bit = 0; bit < 8 * stored.length; bit++) {
      byte[] altered = stored.clone();
      altered[bit / 8] ^= (byte) (1 << bit % 8);
      try {
        Estimate estimate = read.apply(serializer.deserialize(new DataInputDeserializer(altered)));
        assertThat(estimate.standardError()).as("bit %d", bit).isNotNaN().isNotNegative();
        // A window that has lost its question says so.
        assertThat(estimate.sampleSize() == 0 && !estimate.isBounded() ? 0 : estimate.value())
            .as("bit %d", bit)
            .isBetween(estimate.lower(), estimate.upper());
      } catch (CorruptStateException | EOFException expected) {
        refused++;
      }
    }
    assertThat(refused).as("more than the bits of the length").isGreaterThan(8);
    for (int length = 0; length < stored.length; length++) {
      DataInputDeserializer cut = new DataInputDeserializer(stored, 0, length);
      assertThatThrownBy(() -> serializer.deserialize(cut)).isInstanceOf(EOFException.class);
    }
  }

  @Test
  void aSnapshotRestoresOnlyIntoItsOwnSerializer() throws IOException {
    DataOutputSerializer out = new DataOutputSerializer(256);
    TypeSerializerSnapshot.writeVersionedSnapshot(out, SUMS.snapshotConfiguration());
    TypeSerializerSnapshot<WindowSums> restored =
        TypeSerializerSnapshot.readVersionedSnapshot(
            new DataInputDeserializer(out.getCopyOfBuffer()), getClass().getClassLoader());
    assertThat(restored.restoreSerializer()).isEqualTo(SUMS);
    assertThat(SUMS.snapshotConfiguration().resolveSchemaCompatibility(restored).isCompatibleAsIs())
        .isTrue();
    @SuppressWarnings("unchecked") // As Flink does when a state's type has changed.
    var other = (TypeSerializerSnapshot<WindowSums>) (Object) ESTIMATES.snapshotConfiguration();
    assertThat(other.resolveSchemaCompatibility(restored).isIncompatible()).isTrue();
  }
}
