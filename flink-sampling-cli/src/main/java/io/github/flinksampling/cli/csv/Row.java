package io.github.flinksampling.cli.csv;

import java.text.Normalizer;
import java.util.List;

/** One row of a {@link Table}. */
public interface Row {
  /** The line on which the row starts, from 1. */
  long line();

  /** All that was written, for a {@link SampleFormat} to write again. */
  List<String> cells();

  /** A column's value without the spaces around it. */
  String text(int column);

  /** Whether the format itself says that the value is a number with a decimal point. */
  default boolean isTypedNumber(int column) {
    return false;
  }

  /** A cell as the name of a group. Unicode has two ways to write an accent, and Macs use both. */
  default String groupName(int column) {
    return Normalizer.normalize(text(column), Normalizer.Form.NFC);
  }

  /** A cell without the spaces around it. */
  static String strip(String cell) {
    int start = 0;
    int end = cell.length();
    while (start < end && isPadding(cell.charAt(start))) {
      start++;
    }
    while (start < end && isPadding(cell.charAt(end - 1))) {
      end--;
    }
    return cell.substring(start, end);
  }

  /** Besides spaces: a stray byte-order mark, a zero-width space, the end mark of DOS. */
  private static boolean isPadding(char c) {
    return Character.isWhitespace(c)
        || Character.isSpaceChar(c)
        || c == '\uFEFF'
        || c == '\u200B'
        || c == '\u001A';
  }
}
