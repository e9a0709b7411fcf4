package io.github.flinksampling.core.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;

class RotationTest {
  @ParameterizedTest
  @CsvSource({"37, 10", "3, 10", "5, 3", "1, 1"})
  void eachSeedTriesEveryRowAndColumnAndTheSeedsTryEveryCell(int height, int width) {
    List<Integer> rows = IntStream.range(0, height).boxed().toList();
    List<Integer> columns = IntStream.range(0, width).boxed().toList();
    Set<List<Object>> tried = new HashSet<>();

    for (long seed = 1_000; seed < 1_000 + width; seed++) {
      List<Arguments> cells = Rotation.of(rows, columns, seed);
      assertThat(cells).hasSize(Math.max(height, width));
      assertThat(cells).map(cell -> cell.get()[0]).containsAll(rows);
      assertThat(cells).map(cell -> cell.get()[1]).containsAll(columns);
      cells.forEach(cell -> tried.add(List.of(cell.get())));
    }

    assertThat(tried).hasSize(height * width).hasSameSizeAs(Rotation.of(rows, columns, null));
  }
}
