package io.github.flinksampling.cli.csv;

import static java.util.stream.Collectors.groupingBy;

import io.github.flinksampling.cli.csv.Readings.Way;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * What must change in a sample for it to be read as its original was. The cell that settled a
 * column may not have been kept, and the original's delimiter and options are gone. A sample that
 * reads the same anyway is left alone.
 */
public final class Respelling {
  private static final List<Notation> NOTATIONS = List.of(Notation.values());
  private static final int MOST_NAMED = 10;

  private record Doubt(String column, Notation notation) {}

  private final Table original;
  private final Table sample;
  private final @Nullable String statedTimes;
  private final Set<Doubt> doubts = new LinkedHashSet<>();
  private final Map<Doubt, Way> meanings = new LinkedHashMap<>();
  private final Map<Doubt, Way> guessedRight = new LinkedHashMap<>();
  private final Map<String, Evidence> unsettled = new LinkedHashMap<>();
  private final Set<String> mixed = new LinkedHashSet<>();
  private final Map<String, DecimalMark> guessed = new LinkedHashMap<>();
  private final Set<String> respelled = new LinkedHashSet<>();
  private boolean needed;
  private char delimiter = ',';

  /**
   * Compares a sample with its original.
   *
   * @param timeColumn the column that the original's {@link TimeFormat}, if any, is about
   * @throws FileException if no way of writing the sample would do
   */
  public Respelling(Table original, Table sample, @Nullable String timeColumn) {
    this.original = original;
    this.sample = sample;
    this.statedTimes =
        timeColumn == null || original.dialect().timeFormat() == null
            ? null
            : original.columns().get(original.indexOf(timeColumn));
    visit(sample, line -> this::findDoubts);
    if (!doubts.isEmpty()) {
      Map<Doubt, Evidence> whole = evidence(original);
      evidence(sample)
          .forEach((doubt, kept) -> compare(doubt, whole.getOrDefault(doubt, kept), kept));
    }
    if (needed) {
      keepUnsettledColumnsRefused();
    }
    // Semicolons, or decimal commas that are now plain to see, would change the guess for points.
    if (delimiter == ';' || meanings.entrySet().stream().anyMatch(Respelling::isDecimalComma)) {
      meanings.putAll(guessedRight);
    }
  }

  /** False if the sample can stay as it is. */
  public boolean isNeeded() {
    return needed;
  }

  /** The delimiter to write. */
  public char delimiter() {
    return delimiter;
  }

  /** The cells to write for a row of the sample. */
  public List<String> cellsOf(Row row) {
    return sample.edit(
        row,
        (column, text, typedNumber) -> {
          String changed = respell(column, text, typedNumber);
          if (changed != null) {
            respelled.add(column);
          }
          return changed;
        });
  }

  /** What the user should be told, once the rows are written. */
  public List<String> notes() {
    List<String> notes = new ArrayList<>();
    if (!respelled.isEmpty()) {
      notes.add("cells that the sample would leave ambiguous are respelled in " + list(respelled));
    }
    guessed.forEach(
        (column, mark) -> {
          if (respelled.contains(column)) {
            notes.add(
                (list(Set.of(column)) + " is read with a decimal " + mark)
                    + ("; if the "
                        + mark
                        + " sets off thousands, sample with --decimal "
                        + mark.other()));
          }
        });
    if (delimiter == ';') {
      notes.add(
          "the output has semicolons, since among commas the ambiguous numbers in "
              + list(unsettled.keySet())
              + " would pass for decimals; --decimal point or --decimal comma settles them");
    }
    if (!mixed.isEmpty()) {
      notes.add(
          original.name()
              + " writes numbers or dates in two ways in "
              + list(mixed)
              + ", which the sample does not show; mend that before using them");
    }
    return notes;
  }

  private @Nullable String findDoubts(String column, String text, boolean typedNumber) {
    if (column.equals(statedTimes)) {
      needed = needed || respell(column, text, typedNumber) != null;
    } else if (!column.equals(Table.PROBABILITY)) {
      for (Notation notation : NOTATIONS) {
        if (applies(notation, typedNumber) && notation.isAmbiguous(text)) {
          doubts.add(new Doubt(column, notation));
        }
      }
    }
    return null;
  }

  private Map<Doubt, Evidence> evidence(Table table) {
    Map<Doubt, Evidence> found = new LinkedHashMap<>();
    doubts.forEach(doubt -> found.put(doubt, new Evidence(doubt.notation())));
    Map<String, List<Doubt>> byColumn = doubts.stream().collect(groupingBy(Doubt::column));
    visit(
        table,
        line ->
            (column, text, typedNumber) -> {
              for (Doubt doubt : byColumn.getOrDefault(column, List.of())) {
                Evidence evidence = found.get(doubt);
                if (evidence != null && applies(doubt.notation(), typedNumber)) {
                  evidence.add(line, text);
                }
              }
              return null;
            });
    return found;
  }

  private void compare(Doubt doubt, Evidence whole, Evidence kept) {
    if (whole.isMostlyText() || kept.isMixed()) {
      return;
    }
    if (whole.isMixed()) {
      mixed.add(doubt.column());
    } else if (kept.way() == null) {
      Way meant = meaning(doubt, whole);
      boolean misread = meant != kept.guess(sample.usualDecimalMark());
      needed |= misread;
      if (meant != null) {
        (misread ? meanings : guessedRight).put(doubt, meant);
      } else if (doubt.notation() == Notation.DECIMAL_MARK) {
        unsettled.put(doubt.column(), kept);
      }
    }
  }

  private @Nullable Way meaning(Doubt doubt, Evidence whole) {
    DecimalMark stated = original.dialect().decimalMark();
    if (whole.way() != null || doubt.notation() != Notation.DECIMAL_MARK) {
      return whole.way();
    }
    if (stated != null) {
      return stated.way();
    }
    DecimalMark usual = original.usualDecimalMark();
    Way guess = whole.guess(usual);
    if (usual != null && guess != null) {
      guessed.put(doubt.column(), usual);
    }
    return guess;
  }

  /** Nobody knows what these cells mean, so only the delimiter can keep them from being guessed. */
  private void keepUnsettledColumnsRefused() {
    for (char candidate : new char[] {',', ';'}) {
      DecimalMark usual = DecimalMark.usualAmong(candidate);
      if (unsettled.values().stream().allMatch(kept -> kept.guess(usual) == null)) {
        delimiter = candidate;
        return;
      }
    }
    throw new FileException(
        original.name(),
        "the numbers in "
            + list(unsettled.keySet())
            + " are ambiguous, and would be guessed in the sample; give --decimal point or"
            + " --decimal comma");
  }

  private @Nullable String respell(String column, String text, boolean typedNumber) {
    TimeFormat stated = original.dialect().timeFormat();
    if (stated != null && column.equals(statedTimes)) {
      return stated.respell(text);
    }
    for (Notation notation : NOTATIONS) {
      Way way = meanings.get(new Doubt(column, notation));
      if (way != null && applies(notation, typedNumber) && notation.isAmbiguous(text)) {
        return notation.respell(text, way);
      }
    }
    return null;
  }

  private static boolean isDecimalComma(Map.Entry<Doubt, Way> meaning) {
    return meaning.getKey().notation() == Notation.DECIMAL_MARK
        && meaning.getValue() == DecimalMark.COMMA.way();
  }

  private static boolean applies(Notation notation, boolean typedNumber) {
    return !typedNumber || notation == Notation.DIGITS;
  }

  private static void visit(Table table, LongFunction<Table.CellEditor> visitorOfLine) {
    try (Rows rows = table.read()) {
      for (Row row = rows.next(); row != null; row = rows.next()) {
        table.edit(row, visitorOfLine.apply(row.line()));
      }
    }
  }

  private static String list(Set<String> columns) {
    return (columns.size() == 1 ? "column " : "columns ")
        + FileException.quote(columns, MOST_NAMED);
  }
}
