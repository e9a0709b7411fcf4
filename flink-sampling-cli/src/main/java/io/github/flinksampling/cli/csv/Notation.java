package io.github.flinksampling.cli.csv;

import io.github.flinksampling.cli.csv.Readings.Way;

/** A matter on which files differ, so that one cell can have two readings. */
enum Notation {
  /** 1.234 with a decimal point, or with a decimal comma. */
  DECIMAL_MARK,
  /** 01/02/2001 with the day first, or the month. */
  DAY_ORDER,
  /** 2022061508 as a date and an hour, or as a count since 1970. */
  DIGITS;

  Readings<?> parse(String text) {
    return switch (this) {
      case DECIMAL_MARK -> NumberSpellings.parse(text);
      case DAY_ORDER -> TimeSpellings.parse(text);
      case DIGITS -> Epochs.parseBesideCompactTime(text);
    };
  }

  /** Is asked about every cell of a sample, so it looks at the shape before it parses. */
  boolean isAmbiguous(String text) {
    boolean mayBe =
        switch (this) {
          case DECIMAL_MARK -> NumberSpellings.hasMarkBeforeThreeDigits(text);
          case DAY_ORDER -> TimeSpellings.startsWithDayOrMonth(text);
          case DIGITS -> Epochs.hasShapeOfCompactTime(text);
        };
    return mayBe && parse(text).isAmbiguous();
  }

  /** An ambiguous cell's value under one way, written so that it has no other reading. */
  String respell(String text, Way way) {
    return switch (this) {
      case DECIMAL_MARK -> NumberSpellings.respell(text, way);
      case DAY_ORDER -> TimeSpellings.respell(text, way);
      case DIGITS -> String.valueOf(parse(text).under(way));
    };
  }

  /** A mistyped date such as 2022063108 is still a count, so one such cell proves nothing. */
  boolean isSettledByOneCell() {
    return this != DIGITS;
  }
}
