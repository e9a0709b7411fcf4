package io.github.flinksampling.core.estimate;

import static io.github.flinksampling.core.estimate.SameEstimates.assertSame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.core.testing.AlteredWords;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** What holds for every question, alone and under each combinator, on every kind of sample. */
class AccumulatorLawsTest {
  private static final int GROUPS = 4;

  private record Row(double y, double x, int group, int stratum, boolean error) {}

  private static final Estimator<Row> TOTAL = Estimator.total(Row::y);
  private static final Estimator<Row> MEAN = Estimator.mean(Row::y);
  private static final Estimator<Row> MEDIAN = Estimator.quantile(Row::y, 0.5);
  private static final Estimator<Row> COUNT = Estimator.count();
  private static final List<Estimator<Row>> QUESTIONS =
      List.of(
          TOTAL,
          COUNT,
          MEAN,
          MEDIAN,
          Estimator.ratio(Row::y, Row::x).where(row -> row.x() > 0.3),
          Estimator.share(Row::error),
          Estimator.share(Row::error).alwaysKept(Row::error),
          COUNT.where(Row::error).alwaysKept(Row::error),
          COUNT.alwaysKept(Row::error),
          MEDIAN.where(Row::error).alwaysKept(Row::error),
          TOTAL.stratifiedBy(Row::stratum),
          MEAN.stratifiedBy(Row::group),
          TOTAL.calibratedTo(Row::x, 2000),
          MEAN.calibratedTo(row -> 1, 4000).stratifiedBy(Row::stratum),
          Estimator.difference(TOTAL.where(row -> row.stratum() == 0), COUNT.where(Row::error)),
          Estimator.difference(MEAN, Estimator.mean(Row::x)).stratifiedBy(Row::stratum),
          Estimator.difference(MEDIAN, MEAN));

  /** The kinds: one rate, tiers, any rates, whole keys, and whole keys with a second stage. */
  private static List<Sampled<Row>> sample(Random random, int kind) {
    boolean errorsApart = random.nextBoolean();
    List<Sampled<Row>> sample = new ArrayList<>();
    for (int left = random.nextInt(300); left > 0; left--) {
      boolean error = kind > 0 && random.nextInt(10) == 0;
      int group =
          errorsApart ? (error ? 0 : 1 + random.nextInt(GROUPS - 1)) : random.nextInt(GROUPS);
      double y = random.nextInt(5) == 0 ? 0 : Math.exp(random.nextGaussian());
      Row row = new Row(y, random.nextDouble(), group, random.nextInt(3), error);
      int user = random.nextInt(60);
      double p =
          kind == 0 ? 0.1 : kind == 2 ? 0.01 + 0.9 * random.nextDouble() : user < 3 ? 0.001 : 0.1;
      KeyDraws draws = kind < 3 ? KeyDraws.NONE : KeyDraws.NONE.and(user, error ? 1 : p);
      sample.add(Sampled.of(row, error ? 1 : kind == 4 ? p / 2 : p, draws));
    }
    return sample;
  }

  private static List<Estimator<Row>> questions(int kind) {
    return kind == 3
        ? Stream.concat(QUESTIONS.stream(), Stream.of(Estimator.<Row>distinctKeys())).toList()
        : QUESTIONS;
  }

  @Property(tries = 40, seed = "1")
  void anySplitOrderAndTripThroughBytesGivesTheSameAnswer(@ForAll long seed) {
    Random random = new Random(seed);
    int kind = random.nextInt(5);
    List<Sampled<Row>> sample = sample(random, kind);
    for (Estimator<Row> question : questions(kind)) {
      assertSame(merged(question, sample, random).estimate(question), question.estimate(sample));
      GroupedEstimator<Row> grouped = question.groupedBy(Row::group);
      assertSame(
          merged(grouped.forAccumulator(), sample, random).estimate(grouped),
          grouped.estimate(sample));
    }
  }

  @Property(tries = 100, seed = "2")
  void aGroupEqualsTheSameQuestionUnderWhere(@ForAll long seed) {
    Random random = new Random(seed);
    int kind = random.nextInt(5);
    List<Sampled<Row>> sample = sample(random, kind);
    List<Estimator<Row>> questions = new ArrayList<>(questions(kind));
    questions.add(MEAN.withVariance(Variance.DIFFERENCE));
    questions.add(Estimator.difference(TOTAL, COUNT).withVariance(Variance.DIFFERENCE));
    for (Estimator<Row> question : questions) {
      Groups groups = question.groupedBy(Row::group).estimate(sample);
      for (int group = 0; group <= GROUPS; group++) {
        int wanted = group;
        assertSame(
            groups.get(group), question.where(row -> row.group() == wanted).estimate(sample));
      }
    }
  }

  @Property(tries = 20, seed = "3")
  void readingMergingAndARefusedRecordChangeNothing(@ForAll long seed) {
    List<Sampled<Row>> sample = sample(new Random(seed), 2);
    Sampled<Row> bad = Sampled.of(new Row(Double.NaN, 1, 9, 0, true), 0.5);
    for (Estimator<Row> question : QUESTIONS) {
      GroupedEstimator<Row> grouped = question.groupedBy(Row::group);
      Estimator<Row> estimator = grouped.forAccumulator();
      EstimateAccumulator state = estimator.fill(sample, EstimateAccumulator.STORED_LIMIT);
      long[] before = state.save();
      Groups.of(state, estimator);
      EstimateAccumulator other = EstimateAccumulator.start(estimator);
      other.merge(state);
      sample.forEach(record -> other.add(estimator, record));
      if (question != COUNT && question != QUESTIONS.get(5)) {
        assertThatThrownBy(() -> state.add(estimator, bad))
            .isInstanceOf(InvalidValueException.class);
      }
      assertThat(state.save()).isEqualTo(before);
    }
  }

  @Property(tries = 1500, seed = "4")
  void alteredWordsGiveAnAnswerOrAreRefused(@ForAll long seed) {
    Random random = new Random(seed);
    List<Sampled<Row>> sample = sample(random, random.nextInt(5)).stream().limit(12).toList();
    Estimator<Row> estimator =
        QUESTIONS.get(random.nextInt(QUESTIONS.size())).groupedBy(Row::group).forAccumulator();
    long[] words =
        AlteredWords.of(estimator.fill(sample, EstimateAccumulator.STORED_LIMIT).save(), random);

    AlteredWords.assertValidOrRefused(
        () -> {
          Groups groups = Groups.of(EstimateAccumulator.restore(words), estimator);
          assertThat(Groups.restore(groups.save())).isEqualTo(groups);
        });
  }

  /** Shuffles, cuts anywhere, also into empty parts, and merges in a random tree. */
  private static Summary merged(
      Estimator<Row> estimator, List<Sampled<Row>> sample, Random random) {
    List<Sampled<Row>> shuffled = new ArrayList<>(sample);
    Collections.shuffle(shuffled, random);
    int cut = random.nextInt(sample.size() + 1);
    Summary summary =
        random.nextInt(5) < 2 || sample.size() < 20
            ? Summary.of(estimator, shuffled)
            : merged(estimator, shuffled.subList(0, cut), random)
                .merge(merged(estimator, shuffled.subList(cut, sample.size()), random));
    return Summary.fromBytes(summary.toBytes());
  }
}
