package io.github.flinksampling.cli;

import io.github.flinksampling.cli.csv.FileException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Notices two keys or groups that differ only in letter case, in bounded memory. */
final class LetterCases {
  private static final int MAX_NAMES = 20_000;
  private static final int MAX_LENGTH = 100;

  private final String column;
  private final Map<String, String> spellings = new HashMap<>();
  private @Nullable String note;

  LetterCases(String column) {
    this.column = column;
  }

  void add(String name) {
    if (note != null || name.length() > MAX_LENGTH) {
      return;
    }
    String folded = name.toUpperCase(Locale.ROOT);
    String earlier =
        spellings.size() < MAX_NAMES ? spellings.putIfAbsent(folded, name) : spellings.get(folded);
    if (earlier != null && !earlier.equals(name)) {
      note =
          (FileException.quote(earlier) + " and " + FileException.quote(name))
              + (" in column " + FileException.quote(column))
              + " differ only in case, and are kept apart";
    }
  }

  List<String> notes() {
    return Stream.ofNullable(note).toList();
  }
}
