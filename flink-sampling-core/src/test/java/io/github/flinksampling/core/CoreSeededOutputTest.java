package io.github.flinksampling.core;

import io.github.flinksampling.core.deferred.DeferredSampler;
import io.github.flinksampling.core.deferred.OrderedPivotal;
import io.github.flinksampling.core.deferred.Osod;
import io.github.flinksampling.core.deferred.StreamCube;
import io.github.flinksampling.core.frame.FrameDesign;
import io.github.flinksampling.core.immediate.Fuller;
import io.github.flinksampling.core.immediate.Ids;
import io.github.flinksampling.core.immediate.ImmediateSampler;
import io.github.flinksampling.core.immediate.Poisson;
import io.github.flinksampling.core.immediate.Systematic;
import io.github.flinksampling.core.reservoir.BalancedReservoir;
import io.github.flinksampling.core.reservoir.ChaoReservoir;
import io.github.flinksampling.core.reservoir.DecayedReservoir;
import io.github.flinksampling.core.reservoir.PivotalReservoir;
import io.github.flinksampling.core.reservoir.Reservoir;
import io.github.flinksampling.core.reservoir.Samples;
import io.github.flinksampling.core.reservoir.TwoWeightReservoir;
import io.github.flinksampling.core.spatial.Coordinates;
import io.github.flinksampling.core.spatial.Frame;
import io.github.flinksampling.core.spatial.SpatialDesign;
import io.github.flinksampling.core.testing.Golden;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What each of core's samplers draws from a seed. */
class CoreSeededOutputTest {
  private static final List<Integer> UNITS = IntStream.range(0, 500).boxed().toList();
  private static final Measure<Integer> SIZE = unit -> (unit * 37 % 101) / 100.0;
  private static final Measure<Integer> OTHER = unit -> unit * 53 % 97;
  private static final BalancingVariables<Integer> VARIABLES = BalancingVariables.of("x", OTHER);

  private static void pin(String name, Object output) throws Exception {
    Golden.assertUnchanged(CoreSeededOutputTest.class, name, output);
  }

  @Test
  void immediate() throws Exception {
    for (ImmediateSampler sampler :
        List.of(new Ids(7), new Fuller(7), new Systematic(7), new Poisson(7))) {
      pin(
          sampler.getClass().getSimpleName(),
          UNITS.stream().filter(unit -> sampler.offer(SIZE.of(unit))).toList());
    }
  }

  @Test
  void deferred() throws Exception {
    for (DeferredSampler<Integer> sampler :
        List.<DeferredSampler<Integer>>of(
            new OrderedPivotal<>(7), new Osod<>(7), new StreamCube<>(VARIABLES, 7))) {
      List<Integer> selected = new ArrayList<>();
      UNITS.forEach(unit -> sampler.offer(unit, SIZE.of(unit), s -> selected.add(s.value())));
      sampler.flush(s -> selected.add(s.value()));
      pin(sampler.getClass().getSimpleName(), selected);
    }
  }

  @Test
  void reservoirsAndTheirMerges() throws Exception {
    Map<String, LongFunction<Reservoir<Integer>>> kinds =
        Map.of(
            "ChaoReservoir", seed -> new ChaoReservoir<>(20, seed),
            "PivotalReservoir", seed -> new PivotalReservoir<>(20, seed),
            "BalancedReservoir", seed -> new BalancedReservoir<>(20, VARIABLES, seed),
            "BalancedReservoir in blocks",
                seed -> new BalancedReservoir<>(20, VARIABLES, seed).withBlockSize(5));
    for (var kind : kinds.entrySet()) {
      Reservoir<Integer> first = kind.getValue().apply(7);
      Reservoir<Integer> second = kind.getValue().apply(8);
      UNITS.forEach(unit -> (unit < 300 ? first : second).add(unit, SIZE.of(unit)));
      pin(kind.getKey(), units(first.sample()));
      first.merge(second);
      pin(kind.getKey() + ", merged", units(first.sample()));
    }
  }

  @Test
  void halfLivesAndMergedSamples() throws Exception {
    DecayedReservoir<Integer> decayed = new DecayedReservoir<>(20, Duration.ofMillis(70), 7);
    UNITS.forEach(unit -> decayed.add(unit, SIZE.of(unit), unit));
    pin("DecayedReservoir", decayed.sample());
    Reservoir<Integer> plain = new ChaoReservoir<>(20, 7);
    UNITS.forEach(unit -> plain.add(500 + unit, 1));
    pin("Samples.merge", Samples.merge(List.of(decayed.sample(), plain.sample()), 15, 7));
  }

  @Test
  void twoWeights() throws Exception {
    TwoWeightReservoir<Integer> reservoir = new TwoWeightReservoir<>(40, 7);
    UNITS.forEach(unit -> reservoir.add(unit, SIZE.of(unit), OTHER.of(unit) / 100));
    pin(
        "TwoWeightReservoir",
        List.of(units(reservoir.sample()), units(reservoir.sampleByFirst(10))));
  }

  @Test
  void spatial() throws Exception {
    Frame<Integer> frame = Frame.ofSize(UNITS, Coordinates.of("x", SIZE).and("y", OTHER), 20);
    for (SpatialDesign design : SpatialDesign.values()) {
      pin(design.name(), units(design.draw(frame, 7)));
    }
    BalancingVariables<Integer> third = BalancingVariables.of("z", unit -> unit % 7);
    pin("LOCAL_CUBE, balanced", units(SpatialDesign.LOCAL_CUBE.draw(frame.balancedOn(third), 7)));
  }

  @Test
  void frames() throws Exception {
    double[] probabilities =
        Probabilities.forSize(UNITS.stream().mapToDouble(SIZE::of).toArray(), 20);
    for (FrameDesign design : FrameDesign.values()) {
      pin(design.name(), Arrays.toString(design.draw(probabilities, 7)));
    }
  }

  private static List<Integer> units(Sample<Integer> sample) {
    return sample.stream().map(Sampled::value).toList();
  }
}
