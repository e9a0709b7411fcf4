package io.github.flinksampling.cli;

import io.github.flinksampling.cli.csv.FileException;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads durations like {@code 90s}, {@code 6h} and {@code 1d}. */
final class DurationConverter implements ITypeConverter<Duration> {
  private static final Pattern DURATION = Pattern.compile("(\\d+) ?(ms|s|m|min|h|d)");
  private static final Duration LONGEST = Duration.ofDays(365_000);

  @Override
  public Duration convert(String text) {
    Matcher parts = DURATION.matcher(text);
    if (!parts.matches()) {
      throw new TypeConversionException(
          FileException.quote(text)
              + " is not a duration; write it like 500ms, 90s, 15m, 6h or 1d");
    }
    Duration unit =
        switch (parts.group(2)) {
          case "ms" -> Duration.ofMillis(1);
          case "s" -> Duration.ofSeconds(1);
          case "h" -> Duration.ofHours(1);
          case "d" -> Duration.ofDays(1);
          default -> Duration.ofMinutes(1);
        };
    double amount = Double.parseDouble(parts.group(1));
    if (amount == 0 || amount * unit.toMillis() > (double) LONGEST.toMillis()) {
      throw new TypeConversionException(
          "a duration must be from 1ms to " + LONGEST.toDays() + "d, but was " + text);
    }
    return unit.multipliedBy((long) amount);
  }
}
