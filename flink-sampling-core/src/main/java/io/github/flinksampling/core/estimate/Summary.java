package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Words;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The state behind an estimate, without the records. Store one for each minute or region, and merge
 * them later into the estimate for a day or the world, with its interval. It needs no Flink, and
 * its size is bounded as a window's state is. Immutable.
 *
 * <pre>{@code
 * byte[] stored = Summary.of(miles, monday).toBytes();
 * Summary.fromBytes(stored).merge(Summary.of(miles, tuesday)).estimate(miles);
 * }</pre>
 *
 * <p>A summary knows the outline of its question, such as a mean with one {@code where}, and the
 * name that it had in a window. It cannot know the question's functions, or that a record is in two
 * summaries: keep those apart yourself.
 *
 * @since 0.3.0
 */
public final class Summary {
  /** Stands before the words of a suspect summary. No accumulator begins with it. */
  private static final long SUSPECT = Long.MIN_VALUE;

  private final String outline;

  /** Empty if the question had none. */
  private final String name;

  /** None if the question was added after its window had opened, so that records are missing. */
  private final long[] words;

  /** Whether a part was a sample whose own estimates are marked as not reliable. */
  private final boolean suspect;

  private Summary(String outline, String name, long[] words, boolean suspect) {
    this.outline = outline;
    this.name = name;
    this.words = words;
    this.suspect = suspect;
  }

  /** What the estimator needs of these records. */
  public static <T> Summary of(
      Estimator<T> estimator, Iterable<? extends Sampled<? extends T>> records) {
    long[] words = estimator.fill(records, EstimateAccumulator.STORED_LIMIT).save();
    return new Summary(outlineOf(estimator), "", words, WholeSample.isSuspect(records));
  }

  /** What the grouped estimator needs of these records. */
  public static <T> Summary of(
      GroupedEstimator<T> estimator, Iterable<? extends Sampled<? extends T>> records) {
    return of(estimator.forAccumulator(), records);
  }

  /** Internal: the present state of a window's question. */
  @Internal
  public static Summary of(
      String name, Estimator<?> estimator, @Nullable EstimateAccumulator state) {
    return new Summary(
        outlineOf(estimator), name, state == null ? new long[0] : state.save(), false);
  }

  /** Internal: the outline and the name, as texts in {@link Words}; the accumulator's words. */
  @Internal
  public long[] save() {
    LongStream.Builder out = Words.addText(name, Words.addText(outline, LongStream.builder()));
    if (suspect) {
      out.add(SUSPECT);
    }
    Arrays.stream(words).forEach(out);
    return out.build().toArray();
  }

  /** Internal: restores what {@link #save()} returned. */
  @Internal
  public static Summary restore(long[] saved) {
    Words words = new Words(saved);
    String outline = words.nextText();
    String name = words.nextText();
    long[] rest = words.remaining();
    boolean suspect = rest.length > 0 && rest[0] == SUSPECT;
    Summary summary =
        new Summary(outline, name, Arrays.copyOfRange(rest, suspect ? 1 : 0, rest.length), suspect);
    // Damage is found now, and not at some later use.
    summary.state();
    return summary;
  }

  /**
   * Reads what {@link #toBytes()} wrote, in this release or an earlier one.
   *
   * @throws IllegalArgumentException if the bytes are cut short, altered, or not a summary's
   */
  public static Summary fromBytes(byte[] bytes) {
    try {
      return restore(SummaryBytes.read(bytes));
    } catch (CorruptStateException e) {
      throw new IllegalArgumentException(
          SummaryBytes.INVALID + "no estimator could have written them", e);
    }
  }

  /** The summary as bytes with a version and a checksum. */
  public byte[] toBytes() {
    return SummaryBytes.write(save());
  }

  /**
   * The summary of this one's records and the other's. Neither changes.
   *
   * @throws IllegalArgumentException if their questions differ in outline or name
   */
  public Summary merge(Summary other) {
    checkSame(outline, other.outline);
    if (!name.isEmpty() && !other.name.isEmpty()) {
      checkSame(name, other.name);
    }
    String eitherName = name.isEmpty() ? other.name : name;
    EstimateAccumulator ours = state();
    EstimateAccumulator theirs = other.state();
    if (ours == null || theirs == null) {
      return new Summary(outline, eitherName, new long[0], false);
    }
    ours.merge(theirs);
    return new Summary(outline, eitherName, ours.save(), suspect || other.suspect);
  }

  /**
   * The answer. The estimator may have another confidence, variance method, level of a quantile or
   * value of a known total than the one that made the summary.
   *
   * @throws IllegalArgumentException if it has another outline
   */
  public Estimate estimate(Estimator<?> estimator) {
    EstimateAccumulator state = stateFor(estimator);
    return state == null
        ? EstimateAccumulator.unanswered(estimator)
        : judged(state.estimate(estimator));
  }

  /**
   * The answer for each group.
   *
   * @throws IllegalArgumentException if the estimator has another outline
   */
  public Groups estimate(GroupedEstimator<?> estimator) {
    return Groups.of(stateFor(estimator.forAccumulator()), estimator.forAccumulator())
        .map(this::judged);
  }

  private Estimate judged(Estimate estimate) {
    return suspect ? WholeSample.unreliable(estimate) : estimate;
  }

  private @Nullable EstimateAccumulator stateFor(Estimator<?> estimator) {
    checkSame(outline, outlineOf(estimator));
    return state();
  }

  private @Nullable EstimateAccumulator state() {
    return words.length == 0 ? null : EstimateAccumulator.restore(words);
  }

  private static String outlineOf(Estimator<?> estimator) {
    StringBuilder text = new StringBuilder();
    for (Question<?> question : estimator.questions()) {
      text.append(text.length() == 0 ? "" : question.sign > 0 ? " + " : " - ")
          .append(question.outline());
    }
    return text + (estimator.grouping() == null ? "" : ", grouped");
  }

  private static void checkSame(String ours, String theirs) {
    if (!ours.equals(theirs)) {
      throw new IllegalArgumentException(
          "This is a summary of '"
              + ours
              + "', and cannot be used with another question, '"
              + theirs
              + "'");
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Summary && Arrays.equals(save(), ((Summary) other).save());
  }

  @Override
  public int hashCode() {
    return Objects.hash(outline, name, Arrays.hashCode(words));
  }

  @Override
  public String toString() {
    return "Summary of " + (name.isEmpty() ? outline : name + " (" + outline + ")");
  }
}
