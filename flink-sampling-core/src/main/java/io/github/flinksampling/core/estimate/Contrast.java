package io.github.flinksampling.core.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;

/**
 * The state of {@link Estimator#difference}: each part's own accumulator, and {@link Sums} of all
 * their terms side by side, which hold how the parts' errors move together.
 *
 * <p>The saved words, after the kind: the number of parts; each part; the number of records that
 * are members of several; the joint sums.
 */
final class Contrast implements Groupable {
  static final int MOST_PARTS = 4;

  private final List<Figure> parts;
  private final Sums joint;
  private long sharedMembers;

  Contrast(Estimator<?> estimator, int limit) {
    parts = new ArrayList<>();
    estimator.questions().forEach(question -> parts.add(Accumulators.startFigure(question, limit)));
    joint = new Sums(Terms.FIXED * (parts.size() - 1), limit);
  }

  private Contrast(List<Figure> parts, long sharedMembers, Sums joint) {
    this.parts = parts;
    this.sharedMembers = sharedMembers;
    this.joint = joint;
  }

  @Override
  public <T> void add(Estimator<T> estimator, Sampled<? extends T> record) {
    List<Question<T>> questions = questionsOf(estimator);
    double[] terms = new double[joint.totals.length];
    long stratum = questions.get(0).stratumOf(record.value());
    int memberships = 0;
    for (int i = 0; i < parts.size(); i++) {
      Question<T> question = questions.get(i);
      // Whatever a part refuses is refused here, before another part has changed.
      question.isAlwaysKept(record);
      boolean member = question.contains(record.value());
      System.arraycopy(question.termsOf(record, member), 0, terms, Terms.FIXED * i, Terms.FIXED);
      if (question.kind == Question.Kind.DISTINCT_KEYS) {
        DistinctKeys.checkCountable(record);
      }
      memberships += member ? 1 : 0;
      stratum = question.stratumOf(record.value()) == stratum ? stratum : Question.NO_STRATUM;
    }
    for (int i = 0; i < parts.size(); i++) {
      parts.get(i).add(questions.get(i), record);
    }
    joint.add(memberships > 0, terms, stratum, record);
    sharedMembers += memberships > 1 ? 1 : 0;
  }

  @Override
  public void addGap() {
    parts.forEach(Figure::addGap);
    joint.addGap();
  }

  @Override
  public void completeFrom(Groupable whole, Estimator<?> estimator) {
    for (int i = 0; i < parts.size(); i++) {
      parts.get(i).completeFrom(((Contrast) whole).parts.get(i), estimator.questions().get(i));
    }
    joint.completeFrom(((Contrast) whole).joint, false);
  }

  @Override
  public void merge(EstimateAccumulator accumulator) {
    Question.checkSame(accumulator instanceof Contrast);
    Contrast other = (Contrast) accumulator;
    joint.merge(other.joint);
    for (int i = 0; i < parts.size(); i++) {
      parts.get(i).merge(other.parts.get(i));
    }
    sharedMembers += other.sharedMembers;
  }

  @Override
  public Estimate estimate(Estimator<?> estimator) {
    List<? extends Question<?>> questions = questionsOf(estimator);
    Intervals intervals = new Intervals(estimator.confidence(), joint.tally.members);
    List<Estimate> estimates = new ArrayList<>();
    double value = 0;
    for (int i = 0; i < parts.size(); i++) {
      estimates.add(parts.get(i).estimate(questions.get(i)));
      value += questions.get(i).sign * estimates.get(i).value();
    }
    if (!Double.isFinite(value)) {
      return intervals.unbounded(Double.NaN);
    }
    boolean ofSums =
        questions.stream().allMatch(Question::isPlainSum)
            && estimates.stream().allMatch(Estimate::isBounded);
    Estimate estimate =
        ofSums ? jointly(value, questions, estimates, intervals) : intervals.unbounded(value);
    return estimate.isBounded() ? estimate : fromTheParts(value, questions, estimates, intervals);
  }

  /** By the linear approximation of each part. Unbounded if no spread is left of the difference. */
  private Estimate jointly(
      double value,
      List<? extends Question<?>> questions,
      List<Estimate> estimates,
      Intervals intervals) {
    double[] direction = new double[joint.totals.length];
    Reach unseen = Reach.NONE;
    int fitted = 0;
    boolean sound = true;
    boolean counts = !joint.tally.rates.hasWholeKeys();
    for (int i = 0; i < parts.size(); i++) {
      Question<?> question = questions.get(i);
      SumsReader part = new SumsReader((Sums) parts.get(i), question);
      direction[Terms.FIXED * i] = question.sign / part.divisor();
      if (part.isQuotient()) {
        direction[Terms.FIXED * i + 1] = -part.value() * direction[Terms.FIXED * i];
        fitted++;
        // A mean of a few records that happen to agree would add too little to the variance.
        sound &= estimates.get(i).isReliable();
      }
      unseen = unseen.plusIndependent(part.reach().over(question.sign));
      counts &= part.countsRecords();
    }
    boolean stratified = questions.stream().allMatch(Question::isStratified);
    boolean inOrder =
        questions.stream().allMatch(q -> q.variance == Variance.DIFFERENCE && !q.isStratified());
    ErrorReader errors =
        new ErrorReader(
            joint, stratified, inOrder ? Variance.DIFFERENCE : Variance.POISSON, intervals);
    if (!(errors.byCoins(direction).variance > joint.coins.roundingAlong(direction))
        || !joint.coins.keepsShapeAlong(direction)) {
      return intervals.unbounded(value);
    }
    Estimate seen = errors.interval(value, direction, 1, fitted, sound);
    boolean trusted = counts || unseen.largest() <= (seen.upper() - seen.lower()) / 2;
    return intervals.widened(seen, unseen, seen.isReliable() && trusted);
  }

  /** Parts that share no record and no key have independent errors. Others' may add up. */
  private Estimate fromTheParts(
      double value,
      List<? extends Question<?>> questions,
      List<Estimate> estimates,
      Intervals intervals) {
    boolean independent =
        sharedMembers == 0
            && !joint.tally.rates.hasWholeKeys()
            && questions.stream()
                .noneMatch(
                    q -> q.isCalibrated() || q.isStratified() || q.variance == Variance.DIFFERENCE);
    Reach reach = Reach.NONE;
    double error = 0;
    for (int i = 0; i < parts.size(); i++) {
      Estimate part = estimates.get(i);
      Reach own = Reach.of(part).over(questions.get(i).sign);
      reach = independent ? reach.plusIndependent(own) : reach.plus(own);
      error = independent ? Math.hypot(error, part.standardError()) : error + part.standardError();
    }
    boolean reliable = estimates.stream().allMatch(Estimate::isReliable);
    return reliable && reach.largest() == 0
        ? intervals.exact(value)
        : intervals.between(value, error, value - reach.down, value + reach.up, reliable);
  }

  private <T> List<Question<T>> questionsOf(Estimator<T> estimator) {
    Question.checkSame(
        estimator.grouping() == null && estimator.questions().size() == parts.size());
    return estimator.questions();
  }

  @Override
  public void save(LongStream.Builder out) {
    out.add(Accumulators.CONTRAST).add(parts.size());
    parts.forEach(part -> part.save(out));
    joint.saveFields(out.add(sharedMembers));
  }

  static Contrast restore(Words words) {
    List<Figure> parts = new ArrayList<>();
    for (int left = words.nextInt("the number of parts", 2, MOST_PARTS); left > 0; left--) {
      parts.add(Accumulators.restoreFigure(Accumulators.nextKind(words), words));
    }
    long shared = words.nextLong("the count of shared members", 0, 1L << 61);
    Sums joint = Sums.restore(words, true);
    if (joint.totals.length != Terms.FIXED * parts.size()) {
      throw new CorruptStateException(
          parts.size() + " parts have " + joint.totals.length + " terms");
    }
    return new Contrast(parts, shared, joint);
  }
}
