package io.github.flinksampling.cli.csv;

import io.github.flinksampling.cli.csv.Evidence.Witness;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a column's cells as finite numbers, with a decimal point or a decimal comma. */
public final class NumberColumn {
  private static final String NO_NUMBER = "is not a finite number";

  private final Table table;
  private final int column;
  private final TwoReadings ways;
  private @Nullable String guess;
  private char currency;
  private @Nullable String otherCurrency;

  /**
   * The column of this name.
   *
   * @throws FileException if the file has none
   */
  public NumberColumn(Table table, String name) {
    this.table = table;
    this.column = table.indexOf(name);
    this.ways = new TwoReadings(table, column, Notation.DECIMAL_MARK);
  }

  /** The signature of release 0.1.0. */
  public NumberColumn(CsvFile file, String name) {
    this((Table) file, name);
  }

  /**
   * The row's number.
   *
   * @throws FileException if the cell is not a finite number, or is ambiguous
   */
  public double of(Row row) {
    Readings<Double> readings = readings(row);
    if (readings.any() == null) {
      throw Missing.unreadable(table, row, column, NO_NUMBER, "");
    }
    noteCurrency(row);
    Double value = ways.choose(row, readings);
    DecimalMark stated = table.dialect().decimalMark();
    if (readings.isAmbiguous() && stated != null) {
      Witness witness = ways.witness();
      if (witness != null && witness.way() != stated.way()) {
        throw error(row, "is ambiguous, since " + witness + " contradicts --decimal " + stated);
      }
      value = readings.under(stated.way());
    }
    return value != null ? value : guess(row, readings);
  }

  /** The signature of release 0.1.0. */
  public double of(CsvRow row) {
    return of((Row) row);
  }

  /**
   * The row's number in a column that has no thousands, so that any mark sets off decimals.
   *
   * @throws FileException if the cell is not a finite number
   */
  public double fractionOf(Row row) {
    Readings<Double> readings = readings(row);
    Double value =
        readings.isAmbiguous()
            ? readings.under(DecimalMark.in(row.text(column)).way())
            : readings.any();
    if (value == null) {
      throw error(row, NO_NUMBER);
    }
    return value;
  }

  /** What was assumed about the cells so far and should be told to the user. */
  public List<String> assumptions() {
    return Stream.of(guess, otherCurrency).filter(Objects::nonNull).toList();
  }

  /**
   * An error about the row's cell; {@code fault} continues a sentence that starts with its text.
   */
  public FileException error(Row row, String fault) {
    return table.cellError(row, column, fault);
  }

  /** The signature of release 0.1.0. */
  public FileException error(CsvRow row, String fault) {
    return error((Row) row, fault);
  }

  private Readings<Double> readings(Row row) {
    if (row.isTypedNumber(column)) {
      double value = Double.parseDouble(row.text(column));
      return Readings.certain(Double.isFinite(value) ? value : null);
    }
    return NumberSpellings.parse(row.text(column));
  }

  private void noteCurrency(Row row) {
    String text = row.text(column);
    for (int i = 0; i < text.length() && otherCurrency == null; i++) {
      char sign = text.charAt(i);
      if (Character.getType(sign) == Character.CURRENCY_SYMBOL) {
        if (currency != 0 && sign != currency) {
          String fault = "is read as a plain number, although earlier cells are in " + currency;
          otherCurrency = error(row, fault).getMessage();
        }
        currency = sign;
      }
    }
  }

  private double guess(Row row, Readings<Double> readings) {
    DecimalMark mark = DecimalMark.in(row.text(column));
    if (mark != table.usualDecimalMark()) {
      throw error(
          row,
          "is ambiguous: give "
              + (option(readings, mark.other()) + ", or " + option(readings, mark)));
    }
    if (guess == null) {
      String fault = "is read with a decimal " + mark + "; give " + option(readings, mark.other());
      guess = error(row, fault).getMessage();
    }
    return under(readings, mark);
  }

  private static String option(Readings<Double> readings, DecimalMark mark) {
    return "--decimal " + mark + " if it means " + CsvOutput.format(under(readings, mark));
  }

  private static double under(Readings<Double> readings, DecimalMark mark) {
    return Objects.requireNonNull(readings.under(mark.way()));
  }
}
