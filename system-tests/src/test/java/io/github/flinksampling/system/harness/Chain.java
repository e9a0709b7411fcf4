package io.github.flinksampling.system.harness;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.system.harness.ChainStage.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Stages of sampling, each followed by its link. The number fixes all that is left to chance. */
record Chain(long number, Visit.Shape shape, List<ChainStage> stages, List<Link> links) {
  /**
   * In half of the chains, all stages have one seed and one salt. In a sixth they are alike too.
   */
  static Chain drawn(long number) {
    Random random = new Random(number * 0x9e3779b97f4a7c15L >>> 16);
    Visit.Shape shape =
        new Visit.Shape(oneOf(random, 0.1, 0.7), random.nextBoolean(), oneOf(random, 1, 4));
    boolean oneSeed = random.nextBoolean();
    boolean alike = oneSeed && random.nextInt(3) == 0;
    long settings = random.nextLong();
    List<ChainStage> stages = new ArrayList<>();
    List<Link> links = new ArrayList<>();
    double arriving = Visit.PER_RUN;
    for (int position = 0, count = oneOf(random, 2, 3); position < count; position++) {
      long seed = 10 * number + (oneSeed ? 0 : position);
      ChainStage stage =
          ChainStage.drawn(alike ? new Random(settings) : random, position, arriving, seed);
      // Two jobs that both resample can repeat each other's draws, so the manual asks for two
      // seeds.
      boolean secondToResample = position == 2 && links.get(1).endsTheJob();
      stages.add(secondToResample && !stage.goesByHash() ? stage.withSeed(seed + 5) : stage);
      links.add(oneOf(random, Link.SOUND));
      arriving *= stages.get(position).rate();
    }
    return new Chain(number, shape, stages, links);
  }

  @SafeVarargs
  static <T> T oneOf(Random random, T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  ChainStage last() {
    return stages.get(stages.size() - 1);
  }

  boolean has(Method method) {
    return stages.stream().anyMatch(stage -> stage.method() == method);
  }

  List<Sampled<Visit>> sample(List<Visit> visits) throws Exception {
    Random random = new Random(number);
    List<Sampled<Visit>> records = visits.stream().map(visit -> Sampled.of(visit, 1)).toList();
    List<UnaryOperator<Feed>> parts = new ArrayList<>();
    boolean sampled = false;
    for (int i = 0; i < stages.size(); i++) {
      ChainStage stage = stages.get(i);
      Link link = links.get(i);
      if (stage.method() == Method.BEFORE_PARSING) {
        records = Messages.sample(records, stage, random);
        sampled = true;
      } else {
        parts.add(feed -> Feed.of(stage.addTo(feed)));
      }
      parts.add(feed -> Feed.of(link.inTheJob(feed.sample())));
      if (link.endsTheJob()
          || stage == last()
          || stages.get(i + 1).method() == Method.BEFORE_PARSING) {
        List<Sampled<Visit>> results = new ChainJob(sampled, parts, random).run(records);
        records = new ArrayList<>();
        for (Sampled<Visit> result : results) {
          records.add(link.afterTheJob(result));
        }
        parts.clear();
        sampled = true;
      }
    }
    return records;
  }

  @Override
  public String toString() {
    return IntStream.range(0, stages.size())
        .mapToObj(i -> stages.get(i) + " > " + links.get(i))
        .collect(Collectors.joining(" > ", "Chain " + number + " of " + shape + ": ", ""));
  }
}
