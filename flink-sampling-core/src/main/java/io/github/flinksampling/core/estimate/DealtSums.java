package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.NamedMeasure;
import io.github.flinksampling.core.internal.Stamp;
import io.github.flinksampling.core.internal.Words;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;

/**
 * {@link Sums}, and what {@link Variance#DEALT} reads from the members' stamps. A variable counts
 * as named if it has the name of one measure, and its value on every row, and the members count as
 * a group as far as they form {@link Runs}.
 *
 * <p>The saved words, after the kind: the sums; the two sets of measures; the counts of stamped
 * rows and of those with a value; the two sums of squares; the numbers of measures and slots; each
 * slot's runs.
 */
final class DealtSums implements Figure {
  /** The most lives of one dimension's slots that stored state tells apart, and that any does. */
  private static final int STORED_RUNS = 256;

  private static final int MOST_RUNS = 10_000;
  private static final int COUNT = NamedMeasure.hashOf(NamedMeasure.COUNT);
  private static final int ANY_MEASURE = (1 << Stamp.MOST_MEASURES) - 1;

  /** With fewer rows that add to the variable, the errors of the hands are far from normal. */
  private static final int FEWEST_VALUES = 4;

  /** The hands' errors have longer tails than the normal law, and a stamp is a little old. */
  private static final double MARGIN = 1.2;

  /** Any rows form a few runs by chance. */
  private static final double MOST_ENDS_PER_ROW = 0.75;

  private final Sums sums;
  private final int mostRuns;
  private final List<Runs> bySlot = new ArrayList<>();
  private int measures;

  /** A bit for each measure that the numerator has agreed with so far, and the denominator. */
  private int numerators = ANY_MEASURE;

  private int denominators = ANY_MEASURE;
  private long rows;
  private long rowsWithValue;

  /** What no slot accounts for: of rows without a stamp, and a share of the others. */
  private final Squares unstamped = new Squares();

  private final Squares loose = new Squares();

  DealtSums(int limit) {
    this(new Sums(0, limit), limit);
  }

  private DealtSums(Sums sums, int limit) {
    this.sums = sums;
    mostRuns = limit == STORED_LIMIT ? STORED_RUNS : MOST_RUNS;
  }

  static boolean serves(Question<?> question) {
    return question.variance == Variance.DEALT
        && question.isPlainSum()
        && !question.isStratified()
        && question.numerator instanceof NamedMeasure
        && (question.kind != Question.Kind.RATIO || question.denominator instanceof NamedMeasure);
  }

  @Override
  public <T> void add(Question<T> question, Sampled<? extends T> record) {
    double[] terms = sums.addAndGetTerms(question, record);
    if (terms == null) {
      return;
    }
    Squares squares = new Squares(terms[0], terms[1]);
    Squares ofCoin = new Squares().add(1 - record.probability(), squares);
    Stamp stamp = record.stampOrNull();
    if (stamp == null || !stamp.isADealers()) {
      unstamped.add(1, ofCoin);
    } else if (takesShape(stamp.measures(), stamp.slots())) {
      // The count's hash shows whether a later stage has changed the probability.
      numerators &= -(stamp.measuresEqualTo(COUNT, record.weight()) & 1);
      numerators &= matches(question.numerator, terms[0], stamp);
      denominators &= matches(question.denominator, terms[1], stamp);
      rows++;
      rowsWithValue += terms[0] == 0 ? 0 : 1;
      loose.add(stamp.looseShare(), squares);
      for (int slot = 0; slot < bySlot.size(); slot++) {
        bySlot.get(slot).add(stamp, slot, ofCoin);
      }
    }
  }

  private static int matches(Measure<?> variable, double term, Stamp stamp) {
    return variable instanceof NamedMeasure
        ? stamp.measuresEqualTo(((NamedMeasure<?>) variable).nameHash(), term)
        : 0;
  }

  /** Dealers that were given other numbers of dimensions or measures have no names in common. */
  private boolean takesShape(int otherMeasures, int slots) {
    if (bySlot.isEmpty()) {
      measures = otherMeasures;
      while (bySlot.size() < slots) {
        bySlot.add(new Runs(measures, mostRuns));
      }
    }
    boolean same = measures == otherMeasures && bySlot.size() == slots;
    numerators &= same ? (1 << measures) - 1 : 0;
    denominators &= (1 << measures) - 1;
    return same;
  }

  @Override
  public void merge(EstimateAccumulator accumulator) {
    Question.checkSame(accumulator instanceof DealtSums);
    DealtSums other = (DealtSums) accumulator;
    sums.merge(other.sums);
    numerators &= other.numerators;
    denominators &= other.denominators;
    rows += other.rows;
    rowsWithValue += other.rowsWithValue;
    unstamped.add(1, other.unstamped);
    loose.add(1, other.loose);
    if (!other.bySlot.isEmpty() && takesShape(other.measures, other.bySlot.size())) {
      for (int slot = 0; slot < bySlot.size(); slot++) {
        bySlot.get(slot).merge(other.bySlot.get(slot));
      }
    }
  }

  /** A few rows may agree with a measure by chance, where all the groups together do not. */
  @Override
  public void completeFrom(Figure whole, Question<?> question) {
    DealtSums all = (DealtSums) whole;
    sums.completeFrom(all.sums, question);
    numerators &= all.numerators;
    denominators &= all.denominators;
  }

  @Override
  public Estimate estimate(Question<?> question) {
    Estimate wide = sums.estimate(question);
    SumsReader reader = new SumsReader(sums, question);
    boolean named = numerators != 0 && (denominators != 0 || !reader.isQuotient());
    if (!serves(question)
        || !named
        || sums.tally.rates.hasWholeKeys()
        || !Double.isFinite(wide.value())) {
      return wide;
    }
    Runs runs = bySlot.stream().min(Comparator.comparingDouble(Runs::ends)).orElse(null);
    if (runs == null || runs.ends() > MOST_ENDS_PER_ROW * rows) {
      return wide;
    }
    Estimate narrow = reader.limited(narrow(runs, wide, reader, question));
    return narrow.upper() - narrow.lower() < wide.upper() - wide.lower() ? narrow : wide;
  }

  private Estimate narrow(Runs runs, Estimate wide, SumsReader reader, Question<?> question) {
    double ratio = reader.isQuotient() ? wide.value() : 0;
    int numerator = Integer.numberOfTrailingZeros(numerators);
    int denominator = reader.isQuotient() ? Integer.numberOfTrailingZeros(denominators) : 0;
    double ofRuns = MARGIN * runs.varianceOfRuns(numerator, denominator, ratio);
    Spread coins = sums.coins.along(new double[] {1, -ratio});
    double ofCoins = runs.varianceOfSingles(ratio) + unstamped.about(ratio);
    // However even the hands were at the last row, the next one is a whole row more or less.
    double oneRow = coins.variance / sums.tally.uncertainMembers / 4;
    double variance = Math.max(ofRuns + ofCoins + loose.about(ratio), oneRow);
    // Judged at the interval's lower end, or only the samples with too many rows would pass.
    double fewest = rowsWithValue - 2 * Math.sqrt(variance / coins.variance * rowsWithValue);
    boolean reliable = wide.isReliable() || (fewest >= FEWEST_VALUES && 2 * ofCoins <= ofRuns);
    double slope = coins.variance > 0 ? coins.slope() * ofCoins / variance : 0;
    return new Intervals(question.confidence, sums.tally.members)
        .skewed(
            wide.value(),
            Math.sqrt(variance) / Math.abs(reader.divisor()),
            slope / reader.divisor(),
            Double.POSITIVE_INFINITY,
            reliable);
  }

  @Override
  public void save(LongStream.Builder out) {
    sums.saveFields(out.add(Accumulators.DEALT_SUMS));
    unstamped.save(out.add(numerators).add(denominators).add(rows).add(rowsWithValue));
    loose.save(out);
    out.add(measures).add(bySlot.size());
    bySlot.forEach(runs -> runs.save(out));
  }

  static DealtSums restore(Words words) {
    DealtSums dealt = new DealtSums(Sums.restore(words, true), STORED_LIMIT);
    dealt.numerators = words.nextInt("the numerator's measures", 0, ANY_MEASURE);
    dealt.denominators = words.nextInt("the denominator's measures", 0, ANY_MEASURE);
    dealt.rows = words.nextLong("the stamped rows", 0, dealt.sums.tally.members);
    dealt.rowsWithValue = words.nextLong("the rows with a value", 0, dealt.rows);
    dealt.unstamped.restore(words);
    dealt.loose.restore(words);
    int measures = words.nextInt("the number of measures", 0, Stamp.MOST_MEASURES);
    int slots = words.nextInt("the number of slots", 0, measures == 0 ? 0 : Stamp.MOST_SLOTS);
    if (slots > 0) {
      dealt.takesShape(measures, slots);
    }
    dealt.bySlot.forEach(runs -> runs.restore(words));
    return dealt;
  }
}
