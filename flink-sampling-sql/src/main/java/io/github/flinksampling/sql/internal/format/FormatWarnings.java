package io.github.flinksampling.sql.internal.format;

import io.github.flinksampling.core.internal.StoredForm;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells, once each, of kept messages that would make a query's answers wrong. */
final class FormatWarnings {
  private static final int MOST_WITHOUT_A_ROW = 20;
  private static final Pattern UNIT_IN_JSON =
      Pattern.compile('"' + StoredForm.UNIT + "\"\\s{0,9}:\\s{0,9}\"[0-9a-f]");

  private final boolean tableHasUnit;
  private final Set<String> told = new HashSet<>();

  FormatWarnings(boolean tableHasUnit) {
    this.tableHasUnit = tableHasUnit;
  }

  static boolean names(String json, String field) {
    return json.contains('"' + field + '"');
  }

  void checkJson(String json) {
    if (!tableHasUnit && UNIT_IN_JSON.matcher(json).find()) {
      checkUnit();
    }
    if (Stream.of(StoredForm.JSON_PROBABILITY, StoredForm.JSON_WEIGHT, StoredForm.JSON_VALUE)
        .allMatch(field -> names(json, field))) {
      once(
          "met the JSON of Sampled, whose probability it does not multiply in. Declare its fields,"
              + " and give estimates SAMPLE_COMBINE(ROW(probability, unit), inclusion_probability).");
    }
  }

  /** For rows that have a unit. */
  void checkUnit() {
    if (!tableHasUnit) {
      once(
          "met rows that were kept together, so intervals will be too narrow. Declare the column"
              + " inclusion_key_hash STRING, and give estimates ROW(inclusion_probability,"
              + " inclusion_key_hash).");
    }
  }

  void checkYield(long keptMessages, long rows) {
    if (keptMessages == MOST_WITHOUT_A_ROW && rows == 0) {
      once(
          "has kept 20 messages, and none gave a row. If they hold the column"
              + " inclusion_probability, set 'sampled.resample' = 'true'.");
    }
  }

  private void once(String message) {
    if (told.add(message)) {
      SampledFormatFactory.LOG.warn("The format 'sampled' {}", message);
    }
  }
}
