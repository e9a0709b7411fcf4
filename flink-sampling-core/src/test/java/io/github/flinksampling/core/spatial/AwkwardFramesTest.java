package io.github.flinksampling.core.spatial;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.testing.DesignChecks;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class AwkwardFramesTest {
  private static final int MANY = 60_000;

  static Stream<Arguments> shapes() {
    return Stream.of(
        Arguments.of("one place", Places.plane(MANY, k -> 3, k -> 4)),
        Arguments.of("two places", Places.plane(MANY, k -> k * 2 / MANY, k -> 4)),
        Arguments.of("upright line", Places.plane(MANY, k -> 3, k -> k)),
        Arguments.of("growing gaps", Places.plane(MANY, k -> 1.0 * k * k, k -> 1.0 * k * k)),
        Arguments.of("far outlier", Places.plane(MANY, k -> k == 0 ? -1e200 : k, k -> 0)),
        Arguments.of("adjacent doubles", Places.plane(MANY, k -> 1 + k * 0x1p-52, k -> 1)),
        Arguments.of("subnormal", Places.plane(MANY, k -> k * Double.MIN_VALUE, k -> 0)),
        Arguments.of("huge", Places.plane(MANY, k -> (k - MANY / 2) * 5e303, k -> 1e308)));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("shapes")
  void everyDesignSpreadsOver(String name, double[][] places) {
    Frame<Integer> frame = Places.ofSize(places, 6_000);
    for (SpatialDesign design : SpatialDesign.values()) {
      Sample<Integer> sample = design.draw(frame, 1);
      assertThat(sample.size()).isEqualTo(6_000);
      // A simple random sample of a line scores 0.45.
      assertThat(SpatialBalance.of(frame, sample)).as("%s", design).isLessThan(0.15);
    }
  }

  @ParameterizedTest
  @EnumSource
  void coordinatesMaySpanEveryMagnitude(SpatialDesign design) {
    double[][] places = Places.plane(2098, k -> Math.scalb(1.0, k - 1074), k -> 0);
    assertThat(design.draw(Places.ofSize(places, 100), 1)).hasSize(100);
  }

  @ParameterizedTest
  @EnumSource
  void theUnitOfLengthDoesNotMatter(SpatialDesign design) {
    double[][] places = Places.lattice(500, 2, 1000, 1);
    for (double unit : new double[] {0x1p-900, 0x1p900}) {
      double[][] scaled = Places.plane(500, k -> places[k][0] * unit, k -> places[k][1] * unit);
      assertThat(design.draw(Places.ofSize(scaled, 50), 7))
          .isEqualTo(design.draw(Places.ofSize(places, 50), 7))
          .isNotEqualTo(design.draw(Places.ofSize(places, 50), 8));
    }
  }

  @ParameterizedTest
  @EnumSource
  void smallFramesGiveWhatTheyHave(SpatialDesign design) {
    Coordinates<Integer> line = Coordinates.of("x", k -> k);
    assertThat(design.draw(Frame.ofSize(Places.units(0), line, 3))).isEmpty();
    assertThat(design.draw(Frame.of(Places.units(4), line, k -> 0))).isEmpty();
    assertThat(design.draw(Frame.ofSize(Places.units(3), line, 5, k -> k)))
        .containsExactly(Sampled.of(1, 1), Sampled.of(2, 1));
    Frame<Integer> alone = Frame.of(Places.units(1), line, k -> 0.3);
    DesignChecks.assertInclusion(new double[] {0.3}, 5_000, seed -> design.draw(alone, seed));
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY})
  void aCoordinateThatIsNotFiniteIsRefusedByName(double bad) {
    Coordinates<Integer> coordinates =
        Coordinates.<Integer>of("east", k -> k).and("north", k -> k == 2 ? bad : 0);
    assertThatThrownBy(() -> Frame.of(Places.units(3), coordinates, k -> 0))
        .isInstanceOf(InvalidValueException.class)
        .hasMessage("Coordinate 'north' must be finite, but was " + bad);
  }

  @Test
  void otherBadInputIsRefused() {
    Coordinates<Integer> line = Coordinates.of("x", k -> k);
    List<Integer> units = Places.units(3);
    assertThatThrownBy(() -> Frame.of(units, line, k -> 1.5)).hasMessageContaining("1.5");
    assertThatThrownBy(() -> Frame.ofSize(units, line, 2, k -> -4)).hasMessageContaining("-4.0");
    assertThatThrownBy(() -> Frame.ofSize(units, line, 0)).hasMessageContaining("sample size");
    assertThatThrownBy(() -> Frame.ofSize(Collections.nCopies(Frame.MAX_RECORDS + 1, 0), line, 1))
        .hasMessageContaining("records in a frame");
    assertThatThrownBy(() -> Places.coordinates(new double[1][5]))
        .hasMessageContaining("coordinates must be between 1 and 4");
  }
}
