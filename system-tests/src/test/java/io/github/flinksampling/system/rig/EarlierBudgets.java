package io.github.flinksampling.system.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksampling.core.Sampled;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;

/**
 * Budgets that were saved by 0.1.0 or 0.2.0. Their probabilities were others, so their output is
 * not an unbroken run's. It must still hold the target and stand for the input.
 */
public final class EarlierBudgets {
  private static final Map<String, Integer> TARGETS =
      Map.of("budget", 5, "budget-unkeyed", 20, "budget-shared", 30);

  private EarlierBudgets() {}

  public static boolean areIn(Path generation) {
    return generation.getFileName().toString().matches("0\\.[12]\\.0-.*");
  }

  /** Leaves the other operators' output. */
  public static void checkAndRemove(Map<String, List<String>> output) {
    TARGETS.forEach(
        (name, target) -> {
          if (output.containsKey(name)) {
            check(name, target, output.remove(name));
          }
        });
  }

  private static void check(String name, int target, List<String> lines) {
    Input input = Input.STANDARD;
    List<Sampled<Integer>> sample =
        lines.stream().flatMap(line -> Results.idsIn(line).stream()).toList();
    assertThat(sample).as(name).map(Sampled::value).doesNotHaveDuplicates();
    boolean keyed = name.equals("budget");
    long period = Catalogue.PERIOD.toMillis();
    long periods = input.count() * Reading.SPACING_MILLIS / period;
    Map<String, Integer> counts = new TreeMap<>();
    for (Sampled<Integer> selected : sample) {
      Reading reading = input.get(selected.value());
      if (reading.time < periods * period) {
        counts.merge((keyed ? reading.key : 0) + "/" + reading.time / period, 1, Integer::sum);
      }
    }
    assertThat(counts).as(name).hasSize((int) periods * (keyed ? input.keys() : 1));
    assertThat(counts.values()).as(name).allMatch(n -> n >= target / 2 && n <= 2 * target);
    assertThat(sample.stream().mapToDouble(s -> input.get(s.value()).size * s.weight()).sum())
        .as(name)
        .isCloseTo(
            LongStream.range(0, input.count()).mapToDouble(id -> input.get(id).size).sum(),
            withinPercentage(10));
  }
}
