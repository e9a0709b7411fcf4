package io.github.flinksampling.examples.pipeline;

import io.github.flinksampling.examples.pipeline.Dashboard.Figure;
import io.github.flinksampling.examples.pipeline.RequestLogs.Request;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Formatter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.flink.util.FileUtils;

/** The errors of many whole runs, beside those of a coin filter that keeps as many requests. */
final class Gain {
  private static final int COIN_SAMPLES = 2_000;

  private Gain() {}

  static String measure(Path folder, int runs, Consumer<String> progress) throws Exception {
    List<Figure> figures = new ArrayList<>();
    long rows = 0;
    long doubled = 0;
    for (int run = 1; run <= runs; run++) {
      progress.accept("Run " + run + " of " + runs);
      Path ofRun = folder.resolve("run");
      try (Dashboard dashboard = new Dashboard(Incident.run(ofRun, step -> {}))) {
        figures.addAll(dashboard.figures());
        rows += dashboard.rows();
        doubled += dashboard.doubledRows();
      }
      FileUtils.deleteDirectory(ofRun.toFile());
    }
    List<Request> all = Traffic.firstHour();
    double rate = (double) rows / runs / all.size();
    return String.format(
            Locale.ROOT,
            "%d runs kept %.2f%% on average. Rows stored twice: %d.%n%n",
            runs,
            100 * rate,
            doubled)
        + table(figures, all, rate);
  }

  /** Errors are relative to the truth, so that the endpoints count alike. */
  static String table(List<Figure> figures, List<Request> all, double rate) {
    Tally truth = new Tally(all, 1);
    SplittableRandom random = new SplittableRandom();
    List<Tally> coins =
        Stream.generate(() -> new Tally(flip(all, rate, random), 1 / rate))
            .limit(COIN_SAMPLES)
            .toList();
    Map<String, List<Figure>> questions = new LinkedHashMap<>();
    for (Figure figure : figures) {
      String question = figure.isEndpoint() ? "top ten" : figure.name();
      questions.computeIfAbsent(question, unused -> new ArrayList<>()).add(figure);
    }

    Formatter out = new Formatter(Locale.ROOT);
    out.format(
        "%-14s %10s %10s %12s %8s %12s %12s %10s%n",
        "", "mean error", "RMS error", "the coin's", "gain", "half-width", "hold", "reliable");
    questions.forEach(
        (question, answers) -> {
          double bias = 0;
          double ours = 0;
          double theirs = 0;
          double reach = 0;
          for (Figure answer : answers) {
            double value = truth.of(answer.name());
            bias += answer.estimate() / value - 1;
            ours += Math.pow(answer.estimate() / value - 1, 2);
            reach += (answer.upper() - answer.lower()) / 2 / value;
            for (Tally coin : coins) {
              theirs += Math.pow(coin.of(answer.name()) / value - 1, 2) / COIN_SAMPLES;
            }
          }
          int n = answers.size();
          out.format(
              "%-14s %9.3f%% %9.3f%% %11.3f%% %8.2f %11.2f%% %12s %10d%n",
              question,
              100 * bias / n,
              100 * Math.sqrt(ours / n),
              100 * Math.sqrt(theirs / n),
              theirs / ours,
              100 * reach / n,
              answers.stream().filter(answer -> answer.holds(truth.of(answer.name()))).count()
                  + " of "
                  + n,
              answers.stream().filter(Figure::reliable).count());
        });
    return out.toString();
  }

  /** Skips to the next head, as the gaps between a coin's heads are geometric. */
  private static List<Request> flip(List<Request> all, double rate, SplittableRandom random) {
    List<Request> kept = new ArrayList<>();
    for (int i = gap(rate, random); i < all.size(); i += 1 + gap(rate, random)) {
      kept.add(all.get(i));
    }
    return kept;
  }

  private static int gap(double rate, SplittableRandom random) {
    return (int) (random.nextExponential() / -Math.log1p(-rate));
  }
}
