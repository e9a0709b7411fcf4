package io.github.flinksampling.cli;

import io.github.flinksampling.cli.EstimateOptions.Observation;
import io.github.flinksampling.cli.csv.FileException;
import io.github.flinksampling.cli.csv.NumberColumn;
import io.github.flinksampling.cli.csv.Row;
import io.github.flinksampling.cli.csv.Rows;
import io.github.flinksampling.cli.csv.Table;
import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.estimate.GroupEstimates;
import io.github.flinksampling.core.estimate.Groups;
import io.github.flinksampling.core.estimate.Variance;
import io.github.flinksampling.core.internal.StoredForm;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a sample into an estimate for each group. */
final class Tally {
  private final EarlierStages stages;
  private final MissingCells missing;
  private final @Nullable NumberColumn values;
  private final @Nullable WindowOverlap overlap;
  private final List<Integer> groupColumns;
  private final List<Integer> strata;
  private final int stampColumn;
  private final LetterCases cases;
  private final GroupEstimates<Observation> estimates;
  private final List<Map.Entry<Integer, String>> alwaysKept;
  private final Set<Map.Entry<Integer, String>> unmatched;

  /** The groups that {@code --always-kept} names, and the same question asked of its rows. */
  private final Set<String> keptGroups = new HashSet<>();

  private final boolean groupsByKeptColumn;

  private final GroupEstimates<Observation> ofKeptGroups;

  /** Each group's cells, by its name. */
  private final Map<String, List<String>> groups = new LinkedHashMap<>();

  private final List<String> notes = new ArrayList<>();
  private boolean sawALaterStage;

  Tally(Table file, EstimateOptions options, InputOptions reading) {
    String by = options.by;
    String valueColumn = options.valueColumn();
    stages = new EarlierStages(file, reading);
    missing =
        new MissingCells(
            file, reading, options.nameColumns(), Stream.ofNullable(valueColumn).toList());
    values = valueColumn == null ? null : new NumberColumn(file, valueColumn);
    groupColumns = by == null ? List.of() : file.indexesOf(by);
    overlap = WindowOverlap.isPossible(file, groupColumns) ? new WindowOverlap(file) : null;
    strata = strataColumns(file, options);
    boolean narrowed = options.strata != null || options.variance == Variance.DIFFERENCE;
    stampColumn =
        options.variance == Variance.DEALT || (narrowed && file.has(StoredForm.STAMP))
            ? stampColumn(file)
            : EarlierStages.NO_COLUMN;
    alwaysKept =
        options.alwaysKeptCells().stream()
            .map(cell -> Map.entry(file.indexOf(cell.getKey()), Row.strip(cell.getValue())))
            .toList();
    cases = new LetterCases(Objects.requireNonNullElse(by, ""));
    unmatched = new LinkedHashSet<>(alwaysKept);
    groupsByKeptColumn =
        alwaysKept.stream().map(Map.Entry::getKey).anyMatch(groupColumns::contains);
    estimates = new GroupEstimates<>(options.estimator(false));
    ofKeptGroups = new GroupEstimates<>(options.estimator(true));
    if (by == null) {
      groups.put("", List.of());
    }
    try (Rows rows = file.read()) {
      Progress progress = new Progress("Estimating", rows);
      for (Row row = rows.next(); row != null; row = rows.next()) {
        progress.countRow();
        add(file, row);
      }
      notes.addAll(rows.assumptions());
    }
    if (narrowed && stampColumn == EarlierStages.NO_COLUMN) {
      notes.add(
          sawALaterStage
              ? "the interval is the default one, since the rows may have passed two stages"
              : "the interval assumes one stage of sampling, and can be far too narrow after two;"
                  + " sample --stamp records which it was");
    }
    if (options.strataColumn() != null && !sawALaterStage) {
      notes.add("the interval is far too narrow unless --strata names the --key that sample had");
    }
    unmatched.forEach(
        cell ->
            notes.add(
                "--always-kept matches no row with '"
                    + cell.getValue()
                    + "'; a value is compared as text, and whole"));
    notes.addAll(values == null ? List.of() : values.assumptions());
    Stream.of(stages.notes(), missing.notes(), cases.notes()).forEach(notes::addAll);
  }

  /** In the order of the groups' first rows. */
  void forEach(BiConsumer<List<String>, Estimate> action) {
    Groups answers = estimates.groups();
    Groups ofKept = keptGroups.isEmpty() ? answers : ofKeptGroups.groups();
    groups.forEach(
        (group, cells) ->
            action.accept(cells, (keptGroups.contains(group) ? ofKept : answers).get(group)));
  }

  List<Integer> groupColumns() {
    return groupColumns;
  }

  List<String> notes() {
    return notes;
  }

  private void add(Table file, Row row) {
    if (overlap != null) {
      overlap.check(row);
    }
    boolean leftOut = missing.leavesOut(row);
    if (leftOut && stages.lacksRate(row)) {
      return;
    }
    String group = row.groupName(groupColumns);
    if (!leftOut) {
      cases.add(group);
      groups.computeIfAbsent(group, name -> groupColumns.stream().map(row::groupName).toList());
    }
    String stratum =
        strata.isEmpty() ? "" : strata.stream().map(row::groupName).toList().toString();
    double value = leftOut || values == null ? 0 : values.of(row);
    boolean declared = false;
    for (Map.Entry<Integer, String> cell : alwaysKept) {
      if (row.groupName(cell.getKey()).equals(cell.getValue())) {
        declared = true;
        unmatched.remove(cell);
        if (groupColumns.contains(cell.getKey())) {
          keptGroups.add(group);
        }
      }
    }
    try {
      Observation cells = new Observation(value, stratum, leftOut ? null : group, declared);
      Sampled<Observation> observed = stamped(file, row, stages.of(row, cells));
      sawALaterStage |= observed.stampOrNull() != null;
      estimates.add(observed);
      if (groupsByKeptColumn) {
        ofKeptGroups.add(observed);
      }
    } catch (InvalidValueException e) {
      throw values != null
          ? values.error(row, "is refused. " + e.getMessage())
          : new FileException(file.name(), row.line(), "the row is refused. " + e.getMessage());
    }
  }

  private static int stampColumn(Table file) {
    if (!file.has(StoredForm.STAMP)) {
      throw file.headerError(
          StoredForm.STAMP,
          "no such column; --variance dealt reads what sample --method dealing --stamp wrote");
    }
    return file.indexOf(StoredForm.STAMP);
  }

  private <T> Sampled<T> stamped(Table file, Row row, Sampled<T> read) {
    if (stampColumn == EarlierStages.NO_COLUMN) {
      return stages.wasSampledAgain(row) || file.isFromAJob() ? read.ofUnknownStages() : read;
    }
    try {
      return read.withStamp(row.text(stampColumn));
    } catch (InvalidValueException e) {
      throw file.cellError(row, stampColumn, "is refused. " + e.getMessage());
    }
  }

  /** Each window of a key was sampled on its own, so it is a stratum too. */
  private static List<Integer> strataColumns(Table file, EstimateOptions options) {
    boolean windows = options.strata != null && file.has(OutputRows.WINDOW_START);
    return Stream.of(options.strataColumn(), windows ? OutputRows.WINDOW_START : null)
        .filter(Objects::nonNull)
        .flatMap(list -> file.indexesOf(list).stream())
        .toList();
  }
}
