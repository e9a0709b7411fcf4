package io.github.flinksampling.core.spatial;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Where probabilities do not sum to a whole number, one unit is left to be decided alone. */
class LastUnitTest {
  /** The last unit has a chance of 1 - 1e-9, so a false alarm has one of 1e-6 in all. */
  @ParameterizedTest
  @EnumSource(SpatialDesign.class)
  void itGetsItsChanceInAFrameThatIsIndexedSeveralTimes(SpatialDesign design) {
    Random random = new Random(1);
    List<double[]> places = Stream.generate(() -> random.doubles(2).toArray()).limit(200).toList();
    Frame<double[]> frame =
        Frame.of(
            places,
            Coordinates.<double[]>of("x", place -> place[0]).and("y", place -> place[1]),
            place -> (100 - 1e-9) / 200);
    for (long seed = 0; seed < 100; seed++) {
      assertThat(design.draw(frame, seed)).hasSize(100);
    }
  }
}
