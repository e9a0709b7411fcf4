package io.github.flinksampling.cli.csv;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Whether a row names the columns below it or is one more row of data, as far as that shows. */
enum FirstRow {
  NAMES,
  UNSURE,
  DATA;

  /** A clock, an IP address, a URL, a mail address or a UUID. */
  private static final Pattern PART_OF_RECORD =
      Pattern.compile(
          "\\d:\\d\\d:\\d\\d|\\d\\.\\d{1,3}\\.\\d{1,3}\\.\\d|://|\\w@\\w{1,63}\\.\\w|-\\p{XDigit}{12}");

  private static final int MAX_COLUMNS = 200;
  private static final int MAX_SEARCHED = 500;

  private enum Kind {
    MISSING,
    WORDS,
    WORDS_WITH_DIGITS,
    NUMBER,
    TIME,
    RECORD;

    boolean isValue() {
      return this == NUMBER || this == TIME || this == RECORD;
    }
  }

  /** Judges the first of the rows. */
  static FirstRow of(List<CsvRow> rows) {
    CsvRow first = rows.get(0);
    int unlike = 0;
    List<String> alike = new ArrayList<>();
    for (int column = 0; column < Math.min(first.reach(), MAX_COLUMNS); column++) {
      Kind own = kind(first.text(column));
      Kind below = rows.size() == 1 ? own : usualKind(rows.subList(1, rows.size()), column);
      if (own == below && own.isValue()) {
        alike.add(first.text(column));
      } else if (own != below && own != Kind.MISSING && below.isValue()) {
        unlike++;
      } else if (own == Kind.WORDS && below == Kind.WORDS_WITH_DIGITS) {
        unlike++;
      }
    }
    if (alike.isEmpty() || mayBeLabels(alike, first)) {
      return unlike > 0 ? NAMES : UNSURE;
    }
    return unlike > 0 ? UNSURE : DATA;
  }

  /** Whether the first of the rows has words above every column of numbers, and there are some. */
  static boolean namesNumbers(List<CsvRow> rows) {
    CsvRow first = rows.get(0);
    List<Kind> aboveNumbers =
        IntStream.range(0, Math.min(first.cells().size(), MAX_COLUMNS))
            .filter(column -> usualKind(rows.subList(1, rows.size()), column) == Kind.NUMBER)
            .mapToObj(column -> kind(first.text(column)))
            .toList();
    return aboveNumbers.contains(Kind.WORDS) && !aboveNumbers.contains(Kind.NUMBER);
  }

  /** Columns may be named by years, by their positions, or by a rising scale after a name. */
  private static boolean mayBeLabels(List<String> cells, CsvRow row) {
    List<Double> numbers = new ArrayList<>();
    for (String cell : cells) {
      Double number = NumberSpellings.parse(cell).any();
      if (number == null) {
        return false;
      }
      numbers.add(number);
    }
    boolean rising =
        numbers.size() > 1
            && IntStream.range(1, numbers.size())
                .allMatch(i -> numbers.get(i) > numbers.get(i - 1));
    boolean positions =
        IntStream.range(0, cells.size()).allMatch(i -> cells.get(i).equals(Integer.toString(i)));
    return positions
        || cells.stream().allMatch(cell -> cell.matches("(1[89]|2[01])\\d\\d"))
        || (rising && !kind(row.text(0)).isValue());
  }

  private static Kind usualKind(List<CsvRow> rows, int column) {
    Map<Kind, Integer> counts = new EnumMap<>(Kind.class);
    for (CsvRow row : rows) {
      if (column < row.cells().size()) {
        counts.merge(kind(row.text(column)), 1, Integer::sum);
      }
    }
    counts.remove(Kind.MISSING);
    return counts.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .orElse(Kind.MISSING);
  }

  private static Kind kind(String text) {
    String start = text.substring(0, Math.min(text.length(), MAX_SEARCHED));
    if (Missing.isMissingValue(text)) {
      return Kind.MISSING;
    }
    if (NumberSpellings.isNumber(text)) {
      return Kind.NUMBER;
    }
    if (TimeSpellings.parse(text).any() != null) {
      return Kind.TIME;
    }
    if (PART_OF_RECORD.matcher(start).find()) {
      return Kind.RECORD;
    }
    return start.chars().anyMatch(Character::isDigit) ? Kind.WORDS_WITH_DIGITS : Kind.WORDS;
  }
}
