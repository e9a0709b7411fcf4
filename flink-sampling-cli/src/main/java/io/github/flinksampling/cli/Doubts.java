package io.github.flinksampling.cli;

import io.github.flinksampling.cli.csv.FileException;
import io.github.flinksampling.core.estimate.Estimate;
import java.util.ArrayList;
import java.util.List;

/** Collects the estimates of one kind that are not reliable, for one note. */
final class Doubts {
  private static final int MOST_NAMED = 20;

  private final boolean points;
  private final List<String> names = new ArrayList<>();
  private long count;

  /** Takes either the points or all other intervals, since their causes differ. */
  Doubts(boolean points) {
    this.points = points;
  }

  void check(String group, Estimate estimate) {
    boolean point = estimate.lower() == estimate.upper();
    if (!estimate.isReliable() && point == points && ++count <= MOST_NAMED) {
      names.add(FileException.quote(group));
    }
  }

  void tell(boolean grouped) {
    if (count > 0) {
      String which =
          " for "
              + Messages.count(count)
              + (count == 1 ? " group (" : " groups (")
              + String.join(", ", names)
              + (count > MOST_NAMED ? ", ...)" : ")");
      Messages.note(
          "the interval is not reliable"
              + (grouped ? which : "")
              + (points
                  ? ": a point is right only if no row that matters was left out, which a sample cannot show"
                  : ": the sampled rows are too few or too skewed; keep more, or weight by the column"));
    }
  }
}
