package io.github.flinksampling.system.harness;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.system.harness.ChainStage.Favours;
import io.github.flinksampling.system.harness.ChainStage.Key;
import io.github.flinksampling.system.harness.ChainStage.Method;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.ToIntFunction;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.Tag;
import net.jqwik.api.lifecycle.AfterProperty;

/**
 * Random chains of two or three samplers, through stored forms and restores, give answers without
 * bias. At most 7% of their intervals miss while marked reliable. A question may instead be
 * refused, with the cure.
 *
 * <p>Each question of each chain has two checks at a false-alarm rate of 1e-6, taking the runs as
 * independent and their mean error as normal. So both properties together have one of about 0.2%.
 * {@code -Dchains=FROM-TO} asks every question of the chains with these numbers.
 */
class ChainsTest {
  private final List<ChainScore> scores = new ArrayList<>();

  @Provide
  Arbitrary<Chain> chains() {
    return Arbitraries.randomValue(random -> Chain.drawn(random.nextInt(1_000_000)));
  }

  @Property(seed = "1", tries = 12, shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
  void aFewChains(@ForAll("chains") Chain chain) throws Exception {
    check(chain, someQuestions(chain, 5), 40);
  }

  @Tag("slow")
  @Property(seed = "2", tries = 60, shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
  void manyChains(@ForAll("chains") Chain chain) throws Exception {
    check(chain, someQuestions(chain, 8), 100);
  }

  @Example
  void theChainsThatAreAskedFor() throws Exception {
    String[] range = System.getProperty("chains", "1-0").split("-");
    for (long n = Long.parseLong(range[0]); n <= Long.parseLong(range[range.length - 1]); n++) {
      check(Chain.drawn(n), ChainQuestion.about(Chain.drawn(n)), 100);
    }
  }

  /** Strata would hide the coin's error, which random chains seldom show so plainly. */
  @Example
  void everyKindOfLaterStageStampsItsRecords() throws Exception {
    for (Method method : List.of(Method.IDS, Method.PIVOTAL, Method.ROLL_UP, Method.SPATIAL)) {
      assertThat(stampedAfter(Method.POISSON, method)).containsOnly(true);
      assertThat(stampedAfter(Method.POISSON, Method.WHOLE_USERS, method)).containsOnly(true);
      assertThat(stampedAfter(Method.POISSON, method, Method.TAIL)).containsOnly(true);
      assertThat(stampedAfter(method)).containsOnly(false);
    }
    assertThat(stampedAfter(Method.WHOLE_USERS, Method.IDS)).containsOnly(false);
  }

  @Example
  void strataHideNoStageAfterAnyStoredForm() throws Exception {
    for (Link link : Link.SOUND) {
      Chain chain = chainOf(link, Method.POISSON, Method.IDS);
      List<ChainQuestion> stratified =
          ChainQuestion.about(chain).stream()
              .filter(question -> question.name().equals("count, stratified"))
              .toList();
      assertThat(ChainScore.of(chain, stratified, 100))
          .as("after %s", link)
          .hasSize(1)
          .noneMatch(ChainScore::missesTooOften);
    }
  }

  @Example
  void probabilitiesThatAreThreePercentOffShowAsBias() throws Exception {
    assertThat(countAfter(Method.POISSON, Link.SLIGHTLY_OFF).isBiased()).isTrue();
  }

  @Example
  void aDroppedUnitShowsAsMisses() throws Exception {
    assertThat(countAfter(Method.WHOLE_USERS, Link.WITHOUT_UNIT).missesTooOften()).isTrue();
  }

  @AfterProperty
  void mostIntervalsAreReliableAndFewOfThoseMiss() {
    if (scores.isEmpty()) {
      return;
    }
    double reliable = sum(score -> score.reliable);
    double misses = sum(score -> score.silentMisses);
    System.out.printf(
        Locale.ROOT,
        "MEASURED %d questions, %.0f answers, %.0f reliable, %.0f of those miss, %.0f refusals%n"
            + "MEASURED most bias, %s%nMEASURED most misses, %s%n",
        scores.size(),
        sum(score -> score.answers),
        reliable,
        misses,
        sum(score -> score.refusals),
        Collections.max(scores, Comparator.comparingDouble(ChainScore::bias)),
        Collections.max(scores, Comparator.comparingDouble(ChainScore::missRate)));
    // Marking everything would pass the other checks.
    assertThat(reliable).isGreaterThan(0.4 * sum(score -> score.answers));
    assertThat(misses).isLessThan(ChainScore.MOST_MISSES * reliable);
  }

  private double sum(ToIntFunction<ChainScore> count) {
    return scores.stream().mapToInt(count).sum();
  }

  private void check(Chain chain, List<ChainQuestion> questions, int runs) throws Exception {
    List<ChainScore> ofChain = ChainScore.of(chain, questions, runs);
    scores.addAll(ofChain);
    assertThat(ofChain).noneMatch(ChainScore::isBiased).noneMatch(ChainScore::missesTooOften);
    assertThat(ofChain)
        .filteredOn(score -> score.refusals > 0)
        .allSatisfy(
            score ->
                assertThat(score.refusal)
                    .containsAnyOf("before any other stage", "Declare only what every stage"));
  }

  /** The count and the total, which show a bias best, and so many others. */
  private static List<ChainQuestion> someQuestions(Chain chain, int others) {
    List<ChainQuestion> questions = ChainQuestion.about(chain);
    Collections.shuffle(questions.subList(2, questions.size()), new Random(chain.number()));
    return questions.subList(0, 2 + others);
  }

  private static List<Boolean> stampedAfter(Method... methods) throws Exception {
    Chain chain = chainOf(Link.BYTES, methods);
    return chain.sample(chain.shape().draw(0, new SplittableRandom(1))).stream()
        .map(kept -> kept.stampOrNull() != null)
        .toList();
  }

  private static ChainScore countAfter(Method first, Link link) throws Exception {
    Chain chain = chainOf(link, first, Method.IDS);
    return ChainScore.of(chain, someQuestions(chain, 0), 100).get(0);
  }

  /** Each stage keeps half, and the link follows the last. */
  private static Chain chainOf(Link link, Method... methods) {
    List<ChainStage> stages = new ArrayList<>();
    for (int i = 0; i < methods.length; i++) {
      double arriving = Visit.PER_RUN >> i;
      stages.add(new ChainStage(methods[i], i, arriving, 0.5, Favours.NONE, Key.SITE, 0, i));
    }
    List<Link> links = new ArrayList<>(Collections.nCopies(methods.length - 1, Link.DIRECT));
    links.add(link);
    return new Chain(1, new Visit.Shape(0.7, true, 4), stages, links);
  }
}
