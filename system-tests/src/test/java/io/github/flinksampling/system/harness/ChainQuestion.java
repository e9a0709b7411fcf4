package io.github.flinksampling.system.harness;

import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.estimate.Subset;
import io.github.flinksampling.core.estimate.Summary;
import io.github.flinksampling.core.estimate.Variance;
import io.github.flinksampling.system.harness.ChainStage.Favours;
import io.github.flinksampling.system.harness.ChainStage.Key;
import io.github.flinksampling.system.harness.ChainStage.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;

/**
 * What is asked of one run's sample.
 *
 * @param linear whether the answer is a total, which has no bias at all
 * @param answer takes the sample and the population
 * @param truth works without the estimators
 */
record ChainQuestion(
    String name,
    boolean linear,
    BiFunction<List<Sampled<Visit>>, List<Visit>, Estimate> answer,
    ToDoubleFunction<List<Visit>> truth) {
  private static final Measure<Visit> VALUE = ChainStage.MEASURES.get("value");
  private static final Estimator<Visit> COUNT = Estimator.count();
  private static final Estimator<Visit> TOTAL = Estimator.total(VALUE);
  private static final Estimator<Visit> MEAN = Estimator.mean(VALUE);
  private static final Subset<Visit> ALL = visit -> true;

  /** All that a user might ask of this chain by the manual. The first two suit any chain. */
  static List<ChainQuestion> about(Chain chain) {
    List<ChainQuestion> questions = new ArrayList<>(sums("", UnaryOperator.identity()));
    questions.addAll(others());
    ChainStage last = chain.last();
    Key key = last.key();
    if (last.hasStrata()) {
      questions.addAll(sums(", stratified", sum -> sum.stratifiedBy(key::of)));
    }
    if (last.isOneSequence()) {
      questions.addAll(sums(", DIFFERENCE", sum -> sum.withVariance(Variance.DIFFERENCE)));
    }
    if (chain.has(Method.DEALING) || chain.has(Method.RULES)) {
      questions.addAll(sums(", DEALT", sum -> sum.withVariance(Variance.DEALT)));
    }
    if (chain.stages().stream().anyMatch(s -> s.favours() == Favours.ERRORS)
        || chain.has(Method.TAIL)) {
      Estimator<Visit> errors = Estimator.share(Visit::error).alwaysKept(Visit::error);
      questions.add(of("share, alwaysKept", false, errors, ChainQuestion::errorShare));
    }
    if (chain.has(Method.WHOLE_USERS)) {
      questions.add(distinct(Visit::user));
    } else if (chain.has(Method.WHOLE_TRACES)
        || chain.has(Method.OPEN_TELEMETRY)
        || chain.has(Method.TAIL)) {
      questions.add(distinct(Visit::trace));
    }
    return questions;
  }

  private static List<ChainQuestion> sums(String suffix, UnaryOperator<Estimator<Visit>> option) {
    Subset<Visit> secondKind = visit -> visit.kind() == 1;
    Subset<Visit> late = visit -> !visit.early();
    return List.of(
        of("count" + suffix, true, option.apply(COUNT), all -> sum(all, ALL, visit -> 1)),
        of("total" + suffix, true, option.apply(TOTAL), all -> sum(all, ALL, VALUE)),
        of("mean" + suffix, false, option.apply(MEAN), all -> sum(all, ALL, VALUE) / all.size()),
        of(
            "count of errors" + suffix,
            true,
            option.apply(COUNT).where(Visit::error),
            all -> sum(all, Visit::error, visit -> 1)),
        of(
            "total of a kind" + suffix,
            true,
            option.apply(TOTAL).where(secondKind),
            all -> sum(all, secondKind, VALUE)),
        new ChainQuestion(
            "count of a group" + suffix,
            true,
            (sample, all) -> option.apply(COUNT).groupedBy(Visit::site).estimate(sample).get(1),
            all -> sum(all, visit -> visit.site() == 1, visit -> 1)),
        of(
            "difference" + suffix,
            true,
            option.apply(Estimator.difference(TOTAL.where(late), TOTAL.where(Visit::early))),
            all -> sum(all, late, VALUE) - sum(all, Visit::early, VALUE)));
  }

  private static List<ChainQuestion> others() {
    return List.of(
        of("share", false, Estimator.share(Visit::error), ChainQuestion::errorShare),
        of(
            "ratio",
            false,
            Estimator.ratio(VALUE, Visit::size),
            all -> sum(all, ALL, VALUE) / sum(all, ALL, Visit::size)),
        quantile(0.5),
        quantile(0.9),
        new ChainQuestion(
            "calibrated total",
            false,
            (sample, all) ->
                TOTAL.calibratedTo(Visit::size, sum(all, ALL, Visit::size)).estimate(sample),
            all -> sum(all, ALL, VALUE)),
        new ChainQuestion(
            "total from summaries",
            true,
            (sample, all) ->
                Summary.fromBytes(Summary.of(TOTAL, sample.subList(0, sample.size() / 2)).toBytes())
                    .merge(Summary.of(TOTAL, sample.subList(sample.size() / 2, sample.size())))
                    .estimate(TOTAL),
            all -> sum(all, ALL, VALUE)),
        new ChainQuestion(
            "decayed total",
            true,
            (sample, all) ->
                TOTAL.decayed(ChainStage.HALF_LIFE, Visit::time, endOf(all)).estimate(sample),
            all -> sum(all, ALL, visit -> visit.value() * decayOf(visit, endOf(all)))));
  }

  private static ChainQuestion quantile(double q) {
    return of(
        "quantile " + q,
        false,
        Estimator.quantile(VALUE, q),
        all -> {
          double[] sorted = all.stream().mapToDouble(Visit::value).sorted().toArray();
          return sorted[(int) Math.ceil(q * sorted.length - 1e-6) - 1];
        });
  }

  private static ChainQuestion distinct(ToLongFunction<Visit> key) {
    return of(
        "distinct keys",
        true,
        Estimator.distinctKeys(),
        all -> all.stream().mapToLong(key).distinct().count());
  }

  private static ChainQuestion of(
      String name,
      boolean linear,
      Estimator<Visit> estimator,
      ToDoubleFunction<List<Visit>> truth) {
    return new ChainQuestion(name, linear, (sample, all) -> estimator.estimate(sample), truth);
  }

  private static double sum(List<Visit> all, Subset<Visit> subset, Measure<Visit> variable) {
    double sum = 0;
    for (Visit visit : all) {
      sum += subset.contains(visit) ? variable.of(visit) : 0;
    }
    return sum;
  }

  private static double errorShare(List<Visit> all) {
    return sum(all, Visit::error, visit -> 1) / all.size();
  }

  private static long endOf(List<Visit> all) {
    return all.get(0).run() * Visit.SPACING + Visit.SPACING / 4;
  }

  private static double decayOf(Visit visit, long now) {
    return Math.pow(2, (double) (visit.time() - now) / ChainStage.HALF_LIFE.toMillis());
  }
}
