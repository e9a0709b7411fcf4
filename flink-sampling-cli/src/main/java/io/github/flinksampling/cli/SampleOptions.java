package io.github.flinksampling.cli;

import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of {@code sample} that say how to sample. {@link OptionRules} checks them. */
final class SampleOptions implements Serializable {
  private static final long serialVersionUID = 1L;

  @Option(
      names = "--method",
      paramLabel = "M",
      description = "One of ${COMPLETION-CANDIDATES}. Default: ids.")
  Method method = Method.IDS;

  @Option(
      names = "--key",
      paramLabel = "COL",
      description = "Keep some rows of every value of COL or of COL,COL, sampling each separately.")
  @Nullable String key;

  @Option(
      names = "--keep-whole",
      paramLabel = "COL",
      description = "Keep some values of COL with all their rows, and nothing of the others.")
  @Nullable String keepWhole;

  @Option(
      names = "--salt",
      paramLabel = "TEXT",
      description = "With --keep-whole: another salt keeps other values. Default: none.")
  String salt = "";

  @Option(
      names = "--blank-singly",
      description = "With --keep-whole: sample each row whose COL is empty or NA by itself.")
  boolean blankSingly;

  @Option(
      names = "--seed",
      paramLabel = "S",
      description = "An integer that makes the run repeatable.")
  @Nullable Long seed;

  @Option(
      names = "--parallelism",
      paramLabel = "P",
      description = "Flink's parallelism. Default: 1.")
  int parallelism = 1;

  @Option(names = "--rate", paramLabel = "R", description = "The same probability for every row.")
  @Nullable Double rate;

  @Option(names = "--probability", paramLabel = "COL", description = "Each row's own probability.")
  @Nullable String probability;

  @Option(
      names = "--weight",
      paramLabel = "COL",
      description = "Make probabilities proportional to COL; with --tau, --size or --target.")
  @Nullable String weight;

  @Option(names = "--absolute", description = "Weigh by the size of --weight, whatever its sign.")
  boolean absolute;

  @Option(names = "--tau", paramLabel = "T", description = "The probability is min(1, T * weight).")
  @Nullable Double tau;

  @Option(
      names = "--size",
      paramLabel = "N",
      description = "Keep exactly N rows of each key and window.")
  @Nullable Integer size;

  @Option(
      names = "--target",
      paramLabel = "N",
      description = "Keep about N rows of each key in each period.")
  @Nullable Long target;

  @Option(
      names = "--cost",
      paramLabel = "COL",
      description = "Make --target a sum of COL, such as bytes, in place of a number of rows.")
  @Nullable String cost;

  @Option(
      names = "--per",
      paramLabel = "D",
      description = "The period of --target, like 90s, 6h or 1d.")
  @Nullable Duration per;

  @Option(
      names = "--share-between",
      paramLabel = "COL",
      description = "Share one --target between the values of COL, keeping rare ones whole.")
  @Nullable String shareBetween;

  @Option(
      names = "--time",
      paramLabel = "COL",
      description = "Each row's time, for --window, --target or dealing; UTC unless it has a zone.")
  @Nullable String time;

  @Option(
      names = "--window",
      paramLabel = "D",
      description = "Sample each window of this length; with --size.")
  @Nullable Duration window;

  @Option(
      names = "--slide",
      paramLabel = "D",
      description = "Start a window every D. Default: its length.")
  @Nullable Duration slide;

  @Option(
      names = "--balance",
      paramLabel = "COL",
      split = ",",
      description = "The totals that dealing, cube and balanced reproduce.")
  String[] balance = {};

  @Option(
      names = "--group-by",
      paramLabel = "COL,COL",
      description = "The columns for each of whose values dealing reproduces the count and totals.")
  @Nullable String groupBy;

  @Option(
      names = "--stamp",
      description =
          "Add the column inclusion_stamp, for estimate --variance and --strata after dealing or a second stage.")
  boolean stamp;

  @Option(
      names = "--coordinates",
      paramLabel = "COL",
      split = ",",
      description = "The two coordinates for ptm, grts, lpm1 and lpm2.")
  String[] coordinates = {};

  @Mixin InputOptions reading = new InputOptions();

  /** The columns that become {@link Unit#variables()}. */
  List<String> variables() {
    return cost != null ? List.of(cost) : List.of(method.isSpatial() ? coordinates : balance);
  }

  /** The column that becomes {@link Unit#key()}. */
  @Nullable String keyColumn() {
    return keepWhole != null ? keepWhole : shareBetween != null ? shareBetween : key;
  }

  /** The columns of keys and groups. */
  List<String> nameColumns() {
    return Stream.of(keyColumn(), groupBy).filter(Objects::nonNull).toList();
  }

  /** The columns of numbers and times. */
  List<String> valueColumns() {
    return Stream.concat(Stream.of(probability, weight, time), variables().stream())
        .filter(Objects::nonNull)
        .toList();
  }

  /** Every column that these options name. */
  List<String> columns() {
    return Stream.concat(nameColumns().stream(), valueColumns().stream()).toList();
  }
}
