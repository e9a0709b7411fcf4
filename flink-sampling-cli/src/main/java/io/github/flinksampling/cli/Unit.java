package io.github.flinksampling.cli;

import io.github.flinksampling.core.Sampled;

/**
 * A row on its way through the job, with the numbers that the options name already read.
 *
 * @param line the row's line in the input, which orders the output
 * @param measure its probability or its weight, whichever the options give; else 1
 * @param earlierProbability its probability in earlier stages of sampling; else 1
 * @param earlierKeys the hashes by which earlier stages kept it; else empty
 * @param upstream the columns of upstream rates that this probability includes; else empty
 * @param time milliseconds since 1970; else 0
 * @param variables its balancing variables, its coordinates or its cost; then a hash of each of its
 *     groups, for dealing
 */
@SuppressWarnings(
    "ArrayRecordComponent") // Flink serializes arrays fastest; units are not compared.
public record Unit(
    long line,
    String[] cells,
    String key,
    double measure,
    double earlierProbability,
    String earlierKeys,
    String upstream,
    long time,
    double[] variables) {
  /** Release 0.1.0's form: a row that was neither kept by a hash nor sampled upstream. */
  public Unit(
      long line,
      String[] cells,
      String key,
      double measure,
      double earlierProbability,
      long time,
      double[] variables) {
    this(line, cells, key, measure, earlierProbability, "", "", time, variables);
  }

  Sampled<Unit> afterEarlierStages() {
    return Sampled.of(this, earlierProbability, earlierKeys);
  }
}
