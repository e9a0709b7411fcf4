package io.github.flinksampling.system.harness;

import io.github.flinksampling.system.rig.Reading;
import io.github.flinksampling.system.rig.Subject;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.apache.flink.util.IOUtils;
import org.apache.flink.util.OutputTag;

/**
 * Two source subtasks, an operator behind them, and one of Flink's windows behind that. It notes
 * what a judge needs: where the watermarks were as each record came, and as each result left.
 */
final class Topology implements AutoCloseable {
  static final int SOURCES = 2;

  /** A record, the watermark that a keyed operator had before it, and the one downstream. */
  record Sent(Reading reading, long inputWatermark, long downstreamWatermark) {}

  /**
   * A result, the watermark of the window that received it, and how often the job had been restored
   * after a final watermark.
   */
  record Received(Object value, long timestamp, long watermark, int revivals) {}

  final List<Sent> sent = new ArrayList<>();
  final List<Received> received = new ArrayList<>();

  private ParallelOperator chained;
  private ParallelOperator keyed;
  private final boolean hasLiveNeighbour;
  private Valve model;
  private Valve shuffle;
  private Valve downstream;
  private boolean hadFinalWatermark;
  private int revivals;

  // Unlike Flink's, these survive a restore: a window that has fired once must not again.
  private long inputWatermark = Long.MIN_VALUE;
  private long downstreamWatermark = Long.MIN_VALUE;

  Topology(Census census, Storage storage, int parallelism) throws Exception {
    hasLiveNeighbour = census.hasLiveNeighbour();
    Subject subject = new Subject(census.name(), census.wiring());
    List<OneInputTransformation<Object, Object>> steps = Stages.stepsOf(subject);
    List<OutputTag<Reading>> tags = List.of(Census.LATE, Census.INVALID);
    if (steps.get(steps.size() - 1).getStateKeySelector() != null) {
      keyed =
          new ParallelOperator(
              () -> Stages.stepsOf(subject).get(steps.size() - 1),
              storage,
              parallelism,
              tags,
              this::toWindow);
    }
    if (steps.get(0).getStateKeySelector() == null) {
      chained =
          new ParallelOperator(
              () -> Stages.stepsOf(subject).get(0),
              storage,
              SOURCES,
              tags,
              keyed == null ? this::toWindow : this::toShuffle);
    }
    connect();
  }

  void record(int source, Reading reading) throws Exception {
    sent.add(new Sent(reading, inputWatermark, downstreamWatermark));
    fromSource(source, new StreamRecord<>(new Reading().overwriteWith(reading), reading.time));
  }

  /** A watermark or a change of idleness. */
  void signal(int source, Object element) throws Exception {
    model.accept(source, element);
    fromSource(source, element);
  }

  /** The watermark of another stream, which is united with the operator's output. */
  void neighbourAt(long time) throws Exception {
    if (hasLiveNeighbour) {
      downstream.accept(last().parallelism(), new Watermark(time));
    }
  }

  void finish(int source) throws Exception {
    signal(source, WatermarkStatus.ACTIVE);
    signal(source, Watermark.MAX_WATERMARK);
    if (chained != null) {
      chained.end(source);
    }
  }

  void restore(int parallelism) throws Exception {
    revivals += hadFinalWatermark ? 1 : 0;
    hadFinalWatermark = false;
    if (chained != null) {
      chained.flush();
      chained.restore(SOURCES);
    }
    if (keyed != null) {
      keyed.restore(parallelism);
    }
    connect();
  }

  void end() throws Exception {
    for (int source = 0; source < SOURCES; source++) {
      finish(source);
    }
    for (int subtask = 0; keyed != null && subtask < keyed.parallelism(); subtask++) {
      keyed.end(subtask);
    }
  }

  List<Reading> sideOutput(OutputTag<Reading> tag) {
    return last().sideOutput(tag);
  }

  @Override
  public void close() throws Exception {
    IOUtils.closeAll(chained, keyed);
  }

  private ParallelOperator last() {
    return keyed == null ? chained : keyed;
  }

  private void connect() {
    model =
        new Valve(
            SOURCES,
            element -> {
              inputWatermark = Math.max(inputWatermark, timeOf(element));
              hadFinalWatermark |= timeOf(element) == Long.MAX_VALUE;
            });
    shuffle = new Valve(SOURCES, element -> keyed.broadcast(element));
    downstream =
        new Valve(
            last().parallelism() + (hasLiveNeighbour ? 1 : 0),
            element -> downstreamWatermark = Math.max(downstreamWatermark, timeOf(element)));
  }

  private void fromSource(int source, Object element) throws Exception {
    if (chained == null) {
      toShuffle(source, element);
    } else {
      chained.send(source, element);
    }
  }

  @SuppressWarnings("unchecked")
  private void toShuffle(int source, Object element) throws Exception {
    if (element instanceof StreamRecord<?> record) {
      keyed.route((StreamRecord<Object>) record);
    } else {
      shuffle.accept(source, element);
    }
  }

  private void toWindow(int subtask, Object element) throws Exception {
    if (element instanceof StreamRecord<?> result) {
      received.add(
          new Received(result.getValue(), result.getTimestamp(), downstreamWatermark, revivals));
    } else {
      downstream.accept(subtask, element);
    }
  }

  private static long timeOf(Object element) {
    return element instanceof Watermark watermark ? watermark.getTimestamp() : Long.MIN_VALUE;
  }
}
