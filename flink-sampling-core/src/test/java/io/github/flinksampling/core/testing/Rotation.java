package io.github.flinksampling.core.testing;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.provider.Arguments;

/**
 * Chooses cells of a matrix of tests. All are run, unless {@code -Drotation=SEED} asks for a part
 * that still has every row and every column.
 */
public final class Rotation {
  private static final Long SEED = Long.getLong("rotation");

  private Rotation() {}

  public static List<Arguments> of(List<?> rows, List<?> columns) {
    return of(rows, columns, SEED);
  }

  /** A part even if none is asked for. */
  public static List<Arguments> partOf(List<?> rows, List<?> columns) {
    return of(rows, columns, SEED == null ? 0 : SEED);
  }

  /** For numbered runs of which one in so many will do: whether it is this one's turn. */
  public static boolean includes(int run, int oneIn) {
    return SEED == null || Math.floorMod(run + SEED, oneIn) == 0;
  }

  static List<Arguments> of(List<?> rows, List<?> columns, Long seed) {
    List<Arguments> cells = new ArrayList<>();
    if (seed == null) {
      rows.forEach(row -> columns.forEach(column -> cells.add(Arguments.of(row, column))));
      return cells;
    }
    for (int i = 0; !rows.isEmpty() && i < Math.max(rows.size(), columns.size()); i++) {
      Object column = columns.get(Math.floorMod(i + seed, columns.size()));
      cells.add(Arguments.of(rows.get(i % rows.size()), column));
    }
    return cells;
  }
}
