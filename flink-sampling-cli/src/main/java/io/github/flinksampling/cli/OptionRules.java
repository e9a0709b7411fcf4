package io.github.flinksampling.cli;

import io.github.flinksampling.cli.embedded.EmbeddedFlink;
import io.github.flinksampling.core.internal.Limits;
import io.github.flinksampling.core.window.Panes;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** Refuses values and combinations that make no sense, so that no option is silently ignored. */
final class OptionRules {
  private final SampleOptions options;
  private final Method method;
  private final CommandLine command;

  OptionRules(SampleOptions options, CommandLine command) {
    this.options = options;
    this.method = options.method;
    this.command = command;
  }

  void check() {
    checkWholeKeys();
    checkHowLikely();
    checkMethod();
    checkDealing();
    checkTime();
    checkValues();
  }

  private void checkWholeKeys() {
    needs("--salt", "--keep-whole");
    needs("--blank-singly", "--keep-whole");
    needs("--absolute", "--weight");
    if (given("--keep-whole")) {
      require(
          !given("--key"),
          "--keep-whole keeps all rows of some values, and --key some rows of all values; give one");
      require(!given("--seed"), "--keep-whole is repeatable as it is; --salt keeps other values");
      for (String option : List.of("--method", "--size", "--target")) {
        require(!given(option), option + " does not go with --keep-whole; give --rate alone");
      }
    }
  }

  private void checkHowLikely() {
    List<String> ways = List.of("--rate", "--probability", "--tau", "--size", "--target");
    List<String> given = ways.stream().filter(this::given).toList();
    require(
        !given("--weight") || given("--tau") || given("--size") || given("--target"),
        "--weight needs --tau, --size or --target");
    require(!given.isEmpty(), "say how much to keep, with one of " + String.join(", ", ways));
    require(given.size() == 1, String.join(" and ", given) + " exclude each other; give one");
    needs("--tau", "--weight");
    needs("--target", "--per");
    needs("--per", "--target");
    needs("--cost", "--target");
    needs("--share-between", "--target");
    require(
        !given("--share-between") || !given("--key"),
        "--share-between shares one target, and --key gives each value its own; give one");
  }

  private void checkMethod() {
    onlyWith("--size", Method::takesSize);
    onlyWith("--target", Method::takesTarget);
    onlyWith("--balance", each -> each.isBalanced() || each == Method.DEALING);
    onlyWith("--coordinates", Method::isSpatial);
    require(method.takesProbabilities() || given("--size"), "--method " + method + " needs --size");
    require(!method.isBalanced() || given("--balance"), "--method " + method + " needs --balance");
    require(
        !method.isSpatial() || options.coordinates.length == 2,
        "--method " + method + " needs --coordinates with two columns, like x,y");
  }

  private void checkDealing() {
    onlyWith("--group-by", Method.DEALING::equals);
    if (method == Method.DEALING) {
      require(
          given("--group-by") || given("--balance"),
          "--method dealing needs --group-by, --balance or both");
      for (String option : List.of("--key", "--share-between")) {
        require(!given(option), option + " does not go with --method dealing; give --group-by");
      }
      require(
          !given("--target") || !(given("--weight") || given("--cost")),
          "--method dealing weighs a --target by --balance; leave out --weight and --cost");
      require(
          options.balance.length <= Limits.MAX_DEALT_MEASURES,
          "--method dealing takes at most " + Limits.MAX_DEALT_MEASURES + " --balance columns");
    }
  }

  private void checkTime() {
    needs("--slide", "--window");
    needs("--window", "--size");
    needs("--window", "--time");
    needs("--target", "--time");
    needs("--time-format", "--time");
    require(
        !given("--time") || given("--window") || given("--target") || method == Method.DEALING,
        "--time needs --window or --target");
    if (options.window != null && options.slide != null) {
      try {
        new Panes(options.window.toMillis(), options.slide.toMillis(), 0);
      } catch (IllegalArgumentException e) {
        throw new ParameterException(command, "--slide does not suit --window. " + e.getMessage());
      }
    }
  }

  private void checkValues() {
    Double rate = options.rate;
    require(
        rate == null || (rate >= 0 && rate <= 1), "--rate must be from 0 to 1, but was " + rate);
    Double tau = options.tau;
    require(
        tau == null || (tau > 0 && Double.isFinite(tau)),
        "--tau must be positive and finite, but was " + tau);
    fromOneTo("--size", options.size, Limits.MAX_SAMPLE_SIZE);
    fromOneTo("--target", options.target, 1_000_000_000_000_000L);
    fromOneTo("--parallelism", options.parallelism, EmbeddedFlink.MAX_PARALLELISM);
    if (given("--balance")) {
      fromOneTo("the number of --balance columns", options.balance.length, Limits.MAX_VARIABLES);
    }
  }

  private void fromOneTo(String what, @Nullable Number value, long most) {
    require(
        value == null || (value.longValue() >= 1 && value.longValue() <= most),
        what + " must be from 1 to " + Messages.count(most) + ", but was " + value);
  }

  private void onlyWith(String option, Predicate<Method> takesIt) {
    require(
        !given(option) || takesIt.test(method),
        option + " does not go with --method " + method + "; use one of " + Method.those(takesIt));
  }

  private void needs(String option, String other) {
    require(!given(option) || given(other), option + " needs " + other);
  }

  private boolean given(String option) {
    return command.getParseResult().hasMatchedOption(option);
  }

  private void require(boolean condition, String refusal) {
    if (!condition) {
      throw new ParameterException(command, refusal);
    }
  }
}
