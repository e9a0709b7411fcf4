package io.github.flinksampling.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.consistent.WholeKeys;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.estimate.Estimator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeepWholeTest {
  private static final String CLICKS =
      IntStream.range(0, 3000)
          .mapToObj(k -> k % 600 + "," + k + "\n")
          .collect(Collectors.joining("", "user,y\n", ""));

  @TempDir Path directory;

  private Run run(String csv, String command) throws IOException {
    return Run.of(Files.writeString(directory.resolve("in.csv"), csv), command);
  }

  private static List<Sampled<Integer>> kept(String salt, double rate) {
    return IntStream.range(0, 3000)
        .boxed()
        .flatMap(k -> new WholeKeys(salt).sample(k, k % 600, rate).stream())
        .toList();
  }

  private void assertEstimates(String csv, List<Sampled<Integer>> sample) throws IOException {
    Estimate expected = Estimator.<Integer>total(k -> k).estimate(sample);
    assertThat(run(csv, "estimate --sum y").rows().get(0).stream().map(Double::valueOf))
        .containsExactly(
            expected.value(), expected.lower(), expected.upper(), (double) sample.size());
  }

  @Test
  void keepsTheLibrarysKeysAndEstimatesByKey() throws IOException {
    Run sample = run(CLICKS, "sample --keep-whole user --rate 0.2 --salt pepper --parallelism 2");
    assertThat(sample.out()).startsWith("user,y,inclusion_probability,inclusion_key_hash\n");
    assertThat(sample.column("y"))
        .isEqualTo(kept("pepper", 0.2).stream().map(s -> "" + s.value()).toList());
    assertEstimates(sample.out(), kept("pepper", 0.2));
  }

  @Test
  void aLaterSampleIsRightWithoutBeingTold() throws IOException {
    String half = run(CLICKS, "sample --keep-whole user --rate 0.5").out();
    assertThat(run(half, "sample --keep-whole user --rate 0.1").out())
        .isEqualTo(run(CLICKS, "sample --keep-whole user --rate 0.1").out());
    assertThat(
            run(half, "sample --keep-whole user --rate 0.5 --salt b")
                .numbers("inclusion_probability"))
        .containsOnly(0.25);
    Run thinned = run(half, "sample --rate 0.5 --seed 1");
    List<Double> rows = thinned.numbers("y");
    assertEstimates(
        thinned.out(),
        kept("", 0.5).stream()
            .filter(s -> rows.contains((double) s.value()))
            .map(s -> Sampled.flatten(Sampled.of(s, 0.5)))
            .toList());
  }

  @Test
  void aUsersOwnColumnOfThatNameIsLeftAlone() throws IOException {
    String old = "y,inclusion_key_hash,inclusion_probability\n1,abc,0.5\n2,def,0.5\n";
    assertThat(run(old, "estimate --sum y").numbers("estimate")).containsExactly(6.0);
    assertThat(run(old, "sample --keep-whole y --rate 1").failure(1)).contains("rename this one");
  }

  @Test
  void aDamagedUnitIsRefused() throws IOException {
    String csv =
        "y,inclusion_probability,inclusion_key_hash\n1,0.5,0123456789abcdef@0.5\n2,0.5,12\n";
    assertThat(run(csv, "estimate --sum y").failure(1))
        .contains("line 3, column 'inclusion_key_hash'");
  }

  @ParameterizedTest
  @CsvSource({
    "--keep-whole user --key user --rate 0.1, all rows of some values",
    "--keep-whole user --rate 0.1 --seed 1, --salt keeps other values",
    "--keep-whole user --size 5, --size does not go with",
    "--keep-whole user, say how much",
    "--rate 0.1 --salt a, --salt needs --keep-whole"
  })
  void refusesWhatMakesNoSense(String options, String cause) throws IOException {
    assertThat(run(CLICKS, "sample " + options).failure(2)).contains(cause);
  }
}
