package io.github.flinksampling.system.harness;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/** How one question fared over the runs of one chain. */
final class ChainScore {
  static final double MOST_MISSES = 0.07;

  /** Of each of the two checks. */
  private static final double FALSE_ALARMS = 1e-6;

  /** The bias that a ratio or a quantile may have, in standard deviations of one answer. */
  private static final double BIAS_OF_RATIOS = 0.15;

  private static final double ROUNDING = 1e-9;

  final Chain chain;
  final ChainQuestion question;
  int answers;
  int reliable;
  int silentMisses;
  int refusals;
  String refusal = "";

  private final SummaryStatistics errors = new SummaryStatistics();
  private double largestTruth;

  private ChainScore(Chain chain, ChainQuestion question) {
    this.chain = chain;
    this.question = question;
  }

  static List<ChainScore> of(Chain chain, List<ChainQuestion> questions, int runs)
      throws Exception {
    SplittableRandom random = new SplittableRandom(chain.number());
    List<List<Visit>> populations =
        IntStream.range(0, runs).mapToObj(run -> chain.shape().draw(run, random)).toList();
    Map<Integer, List<Sampled<Visit>>> samples =
        chain.sample(populations.stream().flatMap(List::stream).toList()).stream()
            .collect(Collectors.groupingBy(kept -> kept.value().run()));
    List<ChainScore> scores = new ArrayList<>();
    for (ChainQuestion question : questions) {
      ChainScore score = new ChainScore(chain, question);
      for (int run = 0; run < runs; run++) {
        score.add(samples.getOrDefault(run, List.of()), populations.get(run));
      }
      scores.add(score);
    }
    return scores;
  }

  private void add(List<Sampled<Visit>> sample, List<Visit> all) {
    Estimate estimate;
    try {
      estimate = question.answer().apply(sample, all);
    } catch (InvalidValueException e) {
      refusals++;
      refusal = e.getMessage();
      return;
    }
    double truth = question.truth().applyAsDouble(all);
    double slack = ROUNDING * Math.abs(truth);
    boolean holds = estimate.lower() - slack <= truth && truth <= estimate.upper() + slack;
    answers++;
    reliable += estimate.isReliable() ? 1 : 0;
    silentMisses += estimate.isReliable() && !holds ? 1 : 0;
    errors.addValue(estimate.value() - truth);
    largestTruth = Math.max(largestTruth, Math.abs(truth));
  }

  /** In standard errors. The runs that are left after refusals are no fair choice, and give 0. */
  double bias() {
    if (refusals > 0) {
      return 0;
    }
    double spread = errors.getStandardDeviation();
    double allowed = ROUNDING * largestTruth + (question.linear() ? 0 : BIAS_OF_RATIOS * spread);
    double excess = Math.abs(errors.getMean()) - allowed;
    return excess <= 0 ? 0 : excess / spread * Math.sqrt(answers);
  }

  double missRate() {
    return (double) silentMisses / (answers + refusals);
  }

  boolean isBiased() {
    TDistribution law = new TDistribution(null, answers + refusals - 1);
    return !(bias() <= law.inverseCumulativeProbability(1 - FALSE_ALARMS / 2));
  }

  boolean missesTooOften() {
    return silentMisses
        > new BinomialDistribution(null, answers + refusals, MOST_MISSES)
            .inverseCumulativeProbability(1 - FALSE_ALARMS);
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%s: bias %.1f, missed while reliable %.1f%%, reliable %d of %d, refused %d. %s",
        question.name(),
        bias(),
        100 * missRate(),
        reliable,
        answers,
        refusals,
        chain);
  }
}
