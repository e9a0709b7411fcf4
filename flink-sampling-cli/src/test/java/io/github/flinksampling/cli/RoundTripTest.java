package io.github.flinksampling.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.cli.embedded.Scratch;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.LongPredicate;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.Tag;
import net.jqwik.api.statistics.Statistics;

/**
 * A table, however it is written, gives the estimates of its clean form. Else a refusal names an
 * option, with which it does. Only a guess that nothing in the file could correct may be a note.
 */
class RoundTripTest {
  private static final String TOTALS = "estimate --sum y --by g";

  private interface Pipeline {
    /** The last run that was reached, with the messages of all. */
    Run run(Path input, String options) throws IOException;
  }

  @Property(seed = "18", tries = 500, shrinking = ShrinkingMode.OFF)
  void whicheverRowsAreKept(@ForAll long seed) throws IOException {
    double rate = new Random(~seed).nextDouble(0, 1.2);
    LongPredicate keeps = index -> new SplittableRandom(seed + index).nextDouble() < rate;
    check(seed, (input, options) -> then(Selection.of(input, options, keeps), input, TOTALS));
  }

  /** The second stage is the first to read the times, and must put rows into the same windows. */
  @Tag("slow")
  @Property(seed = "18", tries = 12, shrinking = ShrinkingMode.OFF)
  void throughTwoStagesOfTheRealCommand(@ForAll long seed) throws IOException {
    String first = "sample --seed 1 --rate " + new Random(~seed).nextDouble(0.2, 1);
    String second = "sample --seed 1 --method chao --size 2 --time t --window 2d";
    check(
        seed,
        (input, options) -> {
          String time = "(.*)( --time-format .*)|.*";
          Run once = Run.of(input, first + options.replaceFirst(" --time-format .*", ""));
          Run twice = then(once, input, second + options.replaceFirst(time, "$2"));
          return then(twice, input, "estimate --sum y --by window_start");
        });
  }

  private static void check(long seed, Pipeline pipeline) throws IOException {
    WrittenTable table = new WrittenTable(seed);
    try (Scratch scratch = new Scratch()) {
      Path directory = scratch.newDirectory("table");
      Run clean = pipeline.run(table.writeClean(directory.resolve("clean.csv")), "");
      assertThat(clean.status()).as(clean.err()).isZero();
      Path written = table.write(directory.resolve("written"));
      Run run = pipeline.run(written, "");
      String outcome = "the same";
      String messages = "";
      for (int round = 0; round < 3 && !sameFigures(run, clean); round++) {
        boolean guessed = run.status() == 0;
        if (guessed) {
          assertThat(run.err())
              .as(run.out())
              .containsAnyOf("is read with a decimal", "is read as Windows-1252");
          assertThat(table.hasMisleadingNumbers() || run.err().contains("Windows-1252")).isTrue();
        }
        outcome = guessed || outcome.equals("a note") ? "a note" : "a refusal";
        messages += run.err();
        run = pipeline.run(written, table.optionsNamedIn(messages));
      }
      assertThat(sameFigures(run, clean)).as("%s%s%s", run.out(), run.err(), clean.out()).isTrue();
      Statistics.collect(outcome);
      Statistics.coverage(checker -> checker.check("the same").percentage(share -> share >= 50));
    }
  }

  private static boolean sameFigures(Run run, Run clean) {
    return run.status() == 0 && run.out().equals(clean.out());
  }

  private static Run then(Run earlier, Path input, String command) throws IOException {
    if (earlier.status() != 0) {
      return earlier;
    }
    Run later = earlier.then(input.getParent(), command);
    return new Run(later.status(), later.out(), earlier.err() + later.err());
  }
}
