package io.github.flinksampling.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BudgetCommandTest {
  private static final long START = 1_700_000_040_000L;
  private static final String SAMPLE = "sample --time time --per 1m --seed 1 ";

  @TempDir Path directory;

  /** A row every 15 ms, so 4,000 a minute. */
  private Path write(String column, int rows, IntFunction<Object> cell) throws IOException {
    Stream<String> lines =
        IntStream.range(0, rows).mapToObj(i -> START + 15L * i + "," + cell.apply(i));
    return Files.write(
        directory.resolve("in.csv"), Stream.concat(Stream.of("time," + column), lines).toList());
  }

  @Test
  void theBusiestOfManyGroupsIsCounted() throws IOException {
    Path input = write("path", 4000, i -> i % 2 == 1 ? "/home" : "/item/" + i);
    Run sample = Run.of(input, SAMPLE + "--target 100 --share-between path");
    Run count = sample.then(directory, "estimate --count");
    System.out.println("MEASURED many groups: " + count.out());
    assertThat(sample.column("path")).contains("/home");
    assertThat(4000.0).isBetween(count.numbers("lower").get(0), count.numbers("upper").get(0));
  }

  @Test
  void aCostMakesTheTargetOneOfBytes() throws IOException {
    Path input = write("bytes", 16_000, i -> 50_000_000);
    Run sample = Run.of(input, SAMPLE + "--target 10000000000 --cost bytes");
    assertThat(sample.numbers("time").stream().filter(time -> time >= START + 120_000).count())
        .isCloseTo(2 * 200, withinPercentage(5));
  }

  @Test
  void aNegativeCostIsRefusedWithItsLine() throws IOException {
    Run sample = Run.of(write("bytes", 5, i -> 2 - i), SAMPLE + "--target 5 --cost bytes");
    assertThat(sample.failure(1)).contains("line 5", "a cost cannot be");
  }
}
