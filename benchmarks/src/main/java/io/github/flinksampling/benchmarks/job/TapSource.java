package io.github.flinksampling.benchmarks.job;

import io.github.flinksampling.benchmarks.micro.Weights;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntSupplier;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.api.connector.source.lib.NumberSequenceSource;
import org.apache.flink.api.connector.source.lib.NumberSequenceSource.NumberSequenceSplit;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.core.io.SimpleVersionedSerializer;

/**
 * Makes up the records that a {@link Tap} releases, as cheaply as it can: a costly source would
 * hide the differences between the contenders. Flink's sequence source lends its enumerator.
 */
final class TapSource
    implements Source<Event, NumberSequenceSplit, Collection<NumberSequenceSplit>> {
  private static final long serialVersionUID = 1L;

  /** A batch of about a second then has watermarks as often as Flink's default of 200 ms. */
  private static final int WATERMARKS_PER_BATCH = 5;

  private static final int TABLE_MASK = 0xffff;
  private static final double[] WEIGHTS = Weights.LOG_NORMAL.first(TABLE_MASK + 1);

  private final NumberSequenceSource splits = new NumberSequenceSource(0, 0);
  private final UUID tapId;
  private final Keys keys;

  TapSource(Tap tap, Keys keys) {
    this.tapId = tap.id;
    this.keys = keys;
  }

  @Override
  public Boundedness getBoundedness() {
    return Boundedness.CONTINUOUS_UNBOUNDED;
  }

  @Override
  public SourceReader<Event, NumberSequenceSplit> createReader(SourceReaderContext context) {
    return new Reader(Tap.find(tapId), keys);
  }

  @Override
  public SplitEnumerator<NumberSequenceSplit, Collection<NumberSequenceSplit>> createEnumerator(
      SplitEnumeratorContext<NumberSequenceSplit> context) {
    return splits.createEnumerator(context);
  }

  @Override
  public SplitEnumerator<NumberSequenceSplit, Collection<NumberSequenceSplit>> restoreEnumerator(
      SplitEnumeratorContext<NumberSequenceSplit> context, Collection<NumberSequenceSplit> state) {
    return splits.restoreEnumerator(context, state);
  }

  @Override
  public SimpleVersionedSerializer<NumberSequenceSplit> getSplitSerializer() {
    return splits.getSplitSerializer();
  }

  @Override
  public SimpleVersionedSerializer<Collection<NumberSequenceSplit>>
      getEnumeratorCheckpointSerializer() {
    return splits.getEnumeratorCheckpointSerializer();
  }

  private static final class Reader implements SourceReader<Event, NumberSequenceSplit> {
    private final Tap tap;
    private final IntSupplier keys;
    private long next;
    private long end;
    private long watermarkStep;
    private long watermarkAt;

    Reader(Tap tap, Keys keys) {
      this.tap = tap;
      this.keys = keys.sequence();
    }

    @Override
    public InputStatus pollNext(ReaderOutput<Event> output) {
      if (next == end && !startBatch()) {
        return InputStatus.NOTHING_AVAILABLE;
      }
      Event event = new Event();
      event.key = keys.getAsInt();
      event.id = next;
      event.weight = WEIGHTS[(int) next & TABLE_MASK];
      long timestamp = Tap.START + next++;
      output.collect(event, timestamp);
      if (next == watermarkAt) {
        output.emitWatermark(new Watermark(timestamp));
        watermarkAt = Math.min(end, next + watermarkStep);
      }
      return InputStatus.MORE_AVAILABLE;
    }

    private boolean startBatch() {
      Tap.Batch batch = tap.poll();
      if (batch == null) {
        return false;
      }
      end = batch.end();
      watermarkStep = (end - next - 1) / WATERMARKS_PER_BATCH + 1;
      watermarkAt = next + watermarkStep;
      return true;
    }

    @Override
    public CompletableFuture<Void> isAvailable() {
      // Flink also asks in mid-batch, when back pressure has just ended.
      return next < end ? CompletableFuture.completedFuture(null) : tap.available();
    }

    /** Nothing: a benchmark job that fails is not restarted. */
    @Override
    public List<NumberSequenceSplit> snapshotState(long checkpoint) {
      return List.of();
    }

    @Override
    public void start() {}

    @Override
    public void addSplits(List<NumberSequenceSplit> unused) {}

    @Override
    public void notifyNoMoreSplits() {}

    @Override
    public void close() {}
  }
}
