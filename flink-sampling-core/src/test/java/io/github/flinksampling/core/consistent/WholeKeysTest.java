package io.github.flinksampling.core.consistent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Xxh64;
import io.github.flinksampling.core.testing.DesignChecks;
import io.github.flinksampling.core.testing.Golden;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.time.DayOfWeek;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.openhft.hashing.LongHashFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The false-alarm rate of each statistical check is that of DesignChecks. */
class WholeKeysTest {
  private static final WholeKeys KEYS = new WholeKeys();
  private static final WholeKeys OTHERS = new WholeKeys("b");

  @Test
  void theHashMatchesThePublishedVectorsAndAnotherImplementation() {
    assertThat(Stream.of("", "a", "abc", "Nobody inspects the spammish repetition"))
        .map(text -> Xxh64.of(text, 0))
        .containsExactly(
            0xEF46DB3751D8E999L, 0xD24EC4F1A98C6E5BL, 0x44BC2CF5AD770999L, 0xFBCEA83C8A378BF1L);
    Random random = new Random(1);
    for (int length = 0; length < 300; length++) {
      byte[] bytes = new byte[length];
      random.nextBytes(bytes);
      long seed = random.nextLong();
      assertThat(Xxh64.of(bytes, seed)).isEqualTo(LongHashFunction.xx(seed).hashBytes(bytes));
    }
  }

  @Test
  void anotherProgramCanFollowTheManual() throws Exception {
    long seed = LongHashFunction.xx().hashBytes("sälz".getBytes(StandardCharsets.UTF_8));
    for (int user = -500; user < 500; user++) {
      long hash = LongHashFunction.xx(seed).hashBytes(("" + user).getBytes(StandardCharsets.UTF_8));
      assertThat(new WholeKeys("sälz").sample("", user, 0.3).isPresent())
          .isEqualTo((hash >>> 11) / 0x1p53 < 0.3);
    }
    // The manual's example, from the reference implementation in C.
    assertThat(KEYS.sample("", 42, 1).orElseThrow().unit()).isEqualTo("a2137ac275b686e2@1");
    Golden.assertUnchanged(
        getClass(),
        "units",
        IntStream.range(0, 200).mapToObj(k -> KEYS.sample(k, k, 0.1).map(Sampled::unit)).toList());
  }

  @Test
  void aKeyIsItsText() {
    assertThat(Stream.of(42, 42L, (short) 42, BigInteger.valueOf(42), new byte[] {'4', '2'}))
        .map(key -> KEYS.sample("", key, 1))
        .containsOnly(KEYS.sample("", "42", 1));
    assertThat(KEYS.sample("", DayOfWeek.MONDAY, 1)).isEqualTo(KEYS.sample("", "MONDAY", 1));
    for (Object key : Arrays.asList(null, 1.5, List.of(1), new Object())) {
      assertThatThrownBy(() -> KEYS.sample("", key, 0))
          .isInstanceOf(InvalidValueException.class)
          .hasMessageContaining("must be a string, integer");
    }
    assertThatThrownBy(() -> KEYS.sample("", 1, Double.NaN)).hasMessageContaining("NaN");
  }

  static Stream<IntFunction<Object>> kindsOfKey() {
    Random random = new Random(2);
    return Stream.of(
        k -> k,
        k -> new UUID(random.nextLong(), random.nextLong()),
        k -> "https://example.org/tenants/eu-west/accounts/users/".repeat(3) + k);
  }

  @ParameterizedTest
  @MethodSource("kindsOfKey")
  void keysAreKeptAtTheRateNestedAndIndependentlyUnderTwoSalts(IntFunction<Object> keyOf) {
    int keys = 400_000;
    long[] seen = new long[6];
    boolean previous = false;
    for (int k = 0; k < keys; k++) {
      Object key = keyOf.apply(k);
      boolean tenth = KEYS.sample(k, key, 0.1).isPresent();
      boolean fifth = KEYS.sample(k, key, 0.2).isPresent();
      boolean other = OTHERS.sample(k, key, 0.2).isPresent();
      boolean[] events = {tenth, fifth, other, fifth && other, fifth && previous, tenth && !fifth};
      Arrays.setAll(seen, e -> seen[e] + (events[e] ? 1 : 0));
      previous = fifth;
    }
    DesignChecks.assertFrequencies(new double[] {0.1, 0.2, 0.2, 0.04, 0.04, 0}, seen, keys);
    assertThatThrownBy(
            () ->
                DesignChecks.assertFrequencies(
                    new double[] {0.105, 0.2, 0.2, 0.04, 0.04, 0}, seen, keys))
        .isInstanceOf(AssertionError.class);
  }

  /** A key that both salts keep at 10%. */
  private static int lucky() {
    return IntStream.iterate(0, k -> k + 1)
        .filter(k -> KEYS.sample(k, k, 0.1).isPresent() && OTHERS.sample(k, k, 0.1).isPresent())
        .findFirst()
        .orElseThrow();
  }

  private static Sampled<String> then(Sampled<String> earlier, WholeKeys keys, double rate) {
    return Sampled.flatten(keys.sample(earlier, lucky(), rate).orElseThrow());
  }

  @Test
  void theSameSaltGivesTheSmallerProbabilityAndAnyOtherStageTheProduct() {
    Sampled<String> half = then(Sampled.of("x", 1), KEYS, 0.5);
    assertThat(then(half, KEYS, 0.3).probability()).isEqualTo(0.3);
    assertThat(then(half, KEYS, 0.9)).isEqualTo(half);
    assertThat(then(half, OTHERS, 0.25).probability()).isEqualTo(0.125);
    Sampled<String> thinned = Sampled.flatten(Sampled.of(then(half, OTHERS, 0.5), 0.5));
    assertThat(then(thinned, KEYS, 0.25).probability()).isEqualTo(0.25 * 0.5 * 0.5);
  }

  @Test
  void aJoinCountsASharedHashOnce() {
    Sampled<String> half = then(Sampled.of("x", 1), KEYS, 0.5);
    Sampled<String> quarter = then(half, KEYS, 0.25);
    assertThat(WholeKeys.join(half, quarter, "x")).isEqualTo(quarter);
    assertThat(WholeKeys.join(half, then(Sampled.of("", 1), OTHERS, 0.5), "").probability())
        .isEqualTo(0.25);
    Sampled<String> thinned = WholeKeys.join(Sampled.flatten(Sampled.of(half, 0.5)), half, "");
    assertThat(thinned.probability()).isEqualTo(0.25);
    assertThat(WholeKeys.join(thinned, thinned, "").probability()).isEqualTo(0.125);
    assertThatThrownBy(() -> WholeKeys.join(Sampled.of(1, 0.5), Sampled.of(2, 0.5), 3))
        .hasMessageContaining("Neither side");
  }

  @Test
  void theUnitIsTextThatRebuildsTheRecord() {
    Sampled<String> twice = then(then(Sampled.of("x", 0.7), KEYS, 1 / 3.0), OTHERS, 1);
    assertThat(twice.unit()).matches("[0-9a-f]{16}@0.3{16} [0-9a-f]{16}@1");
    assertThat(Sampled.of("x", twice.probability(), twice.unit())).isEqualTo(twice);
    assertThat(Sampled.of("x", 0.333333333333333, twice.unit()).probability())
        .isCloseTo(1 / 3.0, within(0.0));
    assertThat(Sampled.of("x", 0.5, "")).isEqualTo(Sampled.of("x", 0.5));
    for (String unit : List.of("x", "0123456789abcdef@0", "0123456789abcdef@1.5", twice.unit())) {
      assertThatThrownBy(() -> Sampled.of("x", 0.5, unit))
          .isInstanceOf(InvalidValueException.class);
    }
  }
}
