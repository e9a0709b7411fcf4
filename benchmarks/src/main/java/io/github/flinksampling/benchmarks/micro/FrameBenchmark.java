package io.github.flinksampling.benchmarks.micro;

import io.github.flinksampling.core.Probabilities;
import io.github.flinksampling.core.frame.FrameDesign;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Draws a tenth of a frame, by weights that are uniform from 0 to 1. */
@State(Scope.Thread)
public class FrameBenchmark {
  @Param("100000")
  public int records;

  @Param("MAXIMUM_ENTROPY")
  public FrameDesign design = FrameDesign.MAXIMUM_ENTROPY;

  private double[] probabilities = {};
  private long seed;

  @Setup
  public void prepare() {
    double[] weights = new SplittableRandom(1).doubles(records).toArray();
    probabilities = Probabilities.forSize(weights, records / 10);
  }

  @Benchmark
  public int[] draw() {
    return design.draw(probabilities, seed++);
  }
}
