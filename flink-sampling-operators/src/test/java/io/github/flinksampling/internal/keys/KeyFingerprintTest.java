package io.github.flinksampling.internal.keys;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.StringValue;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.operators.BudgetSampler;
import io.github.flinksampling.operators.IdsSampler;
import io.github.flinksampling.testing.Job;
import java.nio.ByteBuffer;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Date;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TimeZone;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.core.memory.MemorySegmentFactory;
import org.apache.flink.streaming.api.datastream.DataStreamUtils;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.data.binary.BinaryRowData;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Keys that differ have different fingerprints, and equal keys the same in every JVM. */
class KeyFingerprintTest {
  record Wrapper(Object inside) {}

  /** Its one field is transient, as in classes that serialize themselves. */
  static final class Compact {
    private final transient int value;

    Compact(int value) {
      this.value = value;
    }

    @Override
    public int hashCode() {
      return value;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Compact that && that.value == value;
    }
  }

  private static ByteBuffer bytes(int number) {
    return ByteBuffer.allocate(4).putInt(0, number);
  }

  private static Object deep(Object inside, int levels) {
    return levels == 0 ? inside : new Wrapper(deep(inside, levels - 1));
  }

  private static BinaryRowData binaryRow(int number, int offset) {
    BinaryRowData row = new BinaryRowData(1);
    row.pointTo(MemorySegmentFactory.wrap(new byte[64]), offset, 16);
    row.setInt(0, number);
    return row;
  }

  private static Arguments kind(String name, IntFunction<Object> key) {
    return Arguments.of(name, key);
  }

  static Stream<Arguments> kinds() {
    Schema schema = SchemaBuilder.record("K").fields().requiredBytes("id").endRecord();
    return Stream.of(
        kind("ByteBuffer", KeyFingerprintTest::bytes),
        kind("IntBuffer", n -> bytes(n).asIntBuffer()),
        kind("a field of bytes, as in Avro's classes", n -> new Wrapper(bytes(n))),
        kind(
            "Avro's generic record",
            n -> new GenericRecordBuilder(schema).set("id", bytes(n)).build()),
        kind("Optional", n -> Optional.of(bytes(n))),
        kind("Set", n -> Set.of(bytes(n), "a", "b")),
        kind("Map", n -> Map.of("id", bytes(n))),
        kind("a map's pairs", n -> Map.of(n % 50, n / 50, 100 + n / 50, n % 50)),
        kind("Deque", n -> new ArrayDeque<>(List.of(bytes(n)))),
        kind("Row", n -> Row.of(bytes(n))),
        kind("Date", n -> new Date(n)),
        kind("SQL date", n -> new java.sql.Date(n)),
        kind("SQL time", n -> new Time(n * 500L)),
        kind("Timestamp", n -> new Timestamp(n)),
        kind("Protobuf", n -> StringValue.of("key" + n)),
        kind("ByteString", n -> ByteString.copyFrom(bytes(n))),
        kind("StringData", n -> StringData.fromString("key" + n)),
        kind("BinaryRowData", n -> binaryRow(n, 0)),
        kind("deeply nested", n -> deep(new Wrapper(n), 20)),
        kind("transient", Compact::new));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("kinds")
  void keysThatDifferAreToldApartAndEqualOnesAreNot(String name, IntFunction<Object> key) {
    assertThat(
            IntStream.range(0, 2_000)
                .mapToLong(n -> KeyFingerprint.of(key.apply(n)))
                .distinct()
                .count())
        .isEqualTo(2_000);
    Object used = key.apply(7);
    // Fills whatever caches the key has.
    assertThat(used.hashCode() + used.toString()).isNotEmpty();
    assertThat(KeyFingerprint.of(used)).isEqualTo(KeyFingerprint.of(key.apply(7)));
  }

  @Test
  void whereAValueLiesDoesNotMatter() {
    assertThat(KeyFingerprint.of(ByteBuffer.wrap(new byte[] {9, 0, 0, 0, 7}, 1, 4)))
        .isEqualTo(KeyFingerprint.of(bytes(7)));
    assertThat(KeyFingerprint.of(binaryRow(7, 16))).isEqualTo(KeyFingerprint.of(binaryRow(7, 0)));
    assertThat(KeyFingerprint.of(new LinkedHashSet<>(List.of("a", "b"))))
        .isEqualTo(KeyFingerprint.of(new LinkedHashSet<>(List.of("b", "a"))));
  }

  @Test
  void aKeyMayReferToItself() {
    Object[] first = {1, null, null};
    Object[] second = {2, first, first};
    first[1] = first;
    first[2] = second;
    assertThat(KeyFingerprint.of(first)).isNotEqualTo(KeyFingerprint.of(second));
  }

  @Test
  void timesAreReadAsTheirTextInUtcWhateverTheZone() {
    Supplier<List<Object>> keys =
        () ->
            List.of(
                new Timestamp(979_000_000_120L),
                new Timestamp(0),
                new java.sql.Date(86_400_000),
                new Time(3_723_000),
                new Date(979_000_000_000L));
    TimeZone original = TimeZone.getDefault();
    try {
      TimeZone.setDefault(TimeZone.getTimeZone("UTC"));
      List<Long> released =
          keys.get().stream().map(key -> KeyFingerprint.of(key.toString())).toList();
      for (String zone : List.of("UTC", "Asia/Tokyo", "America/Denver")) {
        TimeZone.setDefault(TimeZone.getTimeZone(zone));
        assertThat(keys.get().stream().map(KeyFingerprint::of)).as(zone).isEqualTo(released);
      }
    } finally {
      TimeZone.setDefault(original);
    }
  }

  /** The false-alarm rate is that of DesignChecks. */
  @Test
  void keysOfBytesDrawIndependentlyInAJob() throws Exception {
    var sample =
        Job.over(IntStream.range(0, 2_000).boxed().toList(), Types.INT)
            .set("pipeline.generic-types", true)
            .parallelism(1)
            .run(
                numbers ->
                    DataStreamUtils.reinterpretAsKeyedStream(
                            numbers, n -> bytes(n), Types.GENERIC(ByteBuffer.class))
                        .process(new IdsSampler<>((Integer n) -> 0.5).withSeed(1)));
    DesignChecks.assertFrequencies(new double[] {0.5}, new long[] {sample.size()}, 2_000);
  }

  /** Groups of one record are below their fair share, unless they are taken for one group. */
  @Test
  void aSharedBudgetTellsGroupsOfBytesApart() throws Exception {
    var sampler =
        new BudgetSampler<>(200, Duration.ofSeconds(1))
            .sharedBetween((Integer n) -> bytes(n % 100 == 0 ? 1 + n % 1_000 : 0));
    var sample =
        Job.over(IntStream.range(0, 8_000).boxed().toList(), Types.INT)
            .eventTime(n -> n / 2, 0)
            .run(sampler::applyToAll);
    assertThat(sample)
        .filteredOn(s -> s.value() >= 4_000 && s.value() % 100 == 0)
        .hasSize(40)
        .allMatch(s -> s.probability() == 1);
  }
}
