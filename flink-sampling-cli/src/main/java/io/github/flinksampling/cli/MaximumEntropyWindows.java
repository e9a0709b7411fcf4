package io.github.flinksampling.cli;

import io.github.flinksampling.cli.csv.FileException;
import io.github.flinksampling.core.Probabilities;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.frame.FrameDesign;
import io.github.flinksampling.core.internal.Limits;
import io.github.flinksampling.core.internal.Seeds;
import io.github.flinksampling.core.internal.Xxh64;
import io.github.flinksampling.operators.SamplingTypes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.api.common.functions.AggregateFunction;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.WindowedStream;
import org.apache.flink.streaming.api.functions.windowing.WindowFunction;
import org.apache.flink.streaming.api.windowing.windows.TimeWindow;
import org.apache.flink.util.Collector;

/** Gathers the rows of each key and window, and draws from them by maximum entropy. */
final class MaximumEntropyWindows {
  private MaximumEntropyWindows() {}

  static DataStream<Sample<Unit>> sample(
      WindowedStream<Unit, String, TimeWindow> windows, String file, int size, long seed) {
    TypeInformation<Unit> row = windows.getInputType();
    return windows.aggregate(
        new Gather(file), new Draw(size, seed), Types.LIST(row), SamplingTypes.sample(row));
  }

  /** Unlike Flink's own list of a window's rows, this stops at the first row past the limit. */
  private record Gather(String file) implements AggregateFunction<Unit, List<Unit>, List<Unit>> {
    @Override
    public List<Unit> createAccumulator() {
      return new ArrayList<>();
    }

    @Override
    public List<Unit> add(Unit row, List<Unit> frame) {
      if (frame.size() == Limits.MAX_ENTROPY_FRAME) {
        throw new FileException(
            file,
            row.line(),
            "--method maximum-entropy draws from at most "
                + Messages.rows(Limits.MAX_ENTROPY_FRAME)
                + " of one key and window; split them by --key, or sample with --method poisson"
                + " first");
      }
      frame.add(row);
      return frame;
    }

    @Override
    public List<Unit> getResult(List<Unit> frame) {
      return frame;
    }

    @Override
    public List<Unit> merge(List<Unit> frame, List<Unit> other) {
      other.forEach(row -> add(row, frame));
      return frame;
    }
  }

  private record Draw(int size, long seed)
      implements WindowFunction<List<Unit>, Sample<Unit>, String, TimeWindow> {
    @Override
    public void apply(
        String key, TimeWindow window, Iterable<List<Unit>> gathered, Collector<Sample<Unit>> out) {
      List<Unit> frame = gathered.iterator().next();
      double[] weights = frame.stream().mapToDouble(Unit::measure).toArray();
      double[] probabilities = Probabilities.forSize(weights, size);
      long ofWindow = Seeds.ofWindow(Xxh64.of(key, seed), window.getEnd());
      List<Sampled<Unit>> selected =
          Arrays.stream(FrameDesign.MAXIMUM_ENTROPY.draw(probabilities, ofWindow))
              .mapToObj(index -> Sampled.of(frame.get(index), probabilities[index]))
              .toList();
      out.collect(Sample.of(selected, frame.size(), Arrays.stream(weights).sum()));
    }
  }
}
