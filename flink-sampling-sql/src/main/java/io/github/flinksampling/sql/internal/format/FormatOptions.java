package io.github.flinksampling.sql.internal.format;

import static io.github.flinksampling.sql.internal.format.SampledFormatFactory.NAME;
import static io.github.flinksampling.sql.internal.format.SampledFormatFactory.refusal;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.table.factories.Factory;
import org.jspecify.annotations.Nullable;

/** The checked options that start with {@code sampled.}. */
final class FormatOptions {
  static final ConfigOption<String> FORMAT =
      ConfigOptions.key("format").stringType().noDefaultValue();
  static final ConfigOption<Double> RATE = ConfigOptions.key("rate").doubleType().noDefaultValue();
  static final ConfigOption<Long> SEED = ConfigOptions.key("seed").longType().noDefaultValue();
  static final ConfigOption<Boolean> RESAMPLE =
      ConfigOptions.key("resample").booleanType().noDefaultValue();

  final String format;
  final double rate;
  final @Nullable Long seed;

  /** Whether all messages hold the sample's columns. JSON messages may say so themselves. */
  final boolean resample;

  private final Map<String, String> given;

  FormatOptions(ReadableConfig options) {
    given = options.toMap();
    String named = options.get(FORMAT);
    if (named == null || named.equals(NAME)) {
      throw bad(FORMAT, "the format of the messages, such as 'json'");
    }
    format = named;
    String share = "above 0 and at most 1, such as '0.01'";
    Double parsed = read(options, RATE, share);
    if (parsed == null || !(parsed > 0 && parsed <= 1)) {
      throw bad(RATE, share);
    }
    rate = parsed;
    seed = read(options, SEED, "a whole number");
    resample = Boolean.TRUE.equals(read(options, RESAMPLE, "'true' or 'false'"));
  }

  /** The inner format's options. Some connectors check no key of a format, so we refuse typos. */
  ReadableConfig of(Factory inner) {
    String prefix = format + ".";
    Set<String> known = new TreeSet<>();
    Stream.of(FORMAT, RATE, SEED, RESAMPLE).forEach(option -> known.add(option.key()));
    Set<String> maps = new TreeSet<>();
    Stream.concat(inner.requiredOptions().stream(), inner.optionalOptions().stream())
        .forEach(
            option -> {
              known.add(prefix + option.key());
              maps.add(prefix + option.key() + ".");
              option.fallbackKeys().forEach(old -> known.add(prefix + old.getKey()));
            });
    Map<String, String> passed = new HashMap<>();
    given.forEach(
        (key, value) -> {
          if (!known.contains(key) && maps.stream().noneMatch(key::startsWith)) {
            throw refusal(
                String.format(
                    "the option '%s.%s' is unknown. After '%1$s.' may come: %s",
                    NAME, key, String.join(", ", known)));
          }
          if (key.startsWith(prefix)) {
            passed.put(key.substring(prefix.length()), value);
          }
        });
    return Configuration.fromMap(passed);
  }

  /** Whether an option of the inner format is on. */
  boolean has(String option) {
    return Boolean.parseBoolean(given.get(format + "." + option));
  }

  private <T> @Nullable T read(ReadableConfig options, ConfigOption<T> option, String rule) {
    try {
      return options.get(option);
    } catch (IllegalArgumentException e) {
      throw bad(option, rule);
    }
  }

  private RuntimeException bad(ConfigOption<?> option, String rule) {
    String value = given.get(option.key());
    return refusal(
        String.format(
            "the option '%s.%s' must be %s, but %s.",
            NAME, option.key(), rule, value == null ? "is missing" : "was '" + value + "'"));
  }
}
