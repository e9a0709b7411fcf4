package io.github.flinksampling.testing;

import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SourceSplit;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.core.io.SimpleVersionedSerializer;

/** A bounded source whose subtasks each take numbered steps, with a checkpointed position. */
public final class StepSource<T> implements Source<T, StepSource.Offset, StepSource.Offset> {
  private static final long serialVersionUID = 1L;

  /** Where a subtask is, and where it was at the last complete checkpoint. */
  public record Place(int subtask, int position, int checkpointed) {}

  /** What the source does. */
  public interface Steps<T> extends Serializable {
    /** MORE_AVAILABLE if the step was taken, and NOTHING_AVAILABLE to be asked again soon. */
    InputStatus take(Place place, ReaderOutput<T> output) throws Exception;
  }

  /** Recorded savepoints hold it, so its text may not change. */
  record Offset(int next) implements SourceSplit {
    @Override
    public String splitId() {
      return "readings";
    }
  }

  private final Steps<T> steps;

  public StepSource(Steps<T> steps) {
    this.steps = steps;
  }

  @Override
  public Boundedness getBoundedness() {
    return Boundedness.BOUNDED;
  }

  @Override
  public SourceReader<T, Offset> createReader(SourceReaderContext context) {
    return new Reader(context.getIndexOfSubtask());
  }

  @Override
  public SplitEnumerator<Offset, Offset> createEnumerator(SplitEnumeratorContext<Offset> context) {
    return new NoSplits();
  }

  @Override
  public SplitEnumerator<Offset, Offset> restoreEnumerator(
      SplitEnumeratorContext<Offset> context, Offset none) {
    return createEnumerator(context);
  }

  @Override
  public SimpleVersionedSerializer<Offset> getSplitSerializer() {
    return new OffsetAsText();
  }

  @Override
  public SimpleVersionedSerializer<Offset> getEnumeratorCheckpointSerializer() {
    return getSplitSerializer();
  }

  private final class Reader implements SourceReader<T, Offset> {
    private final int subtask;
    private final Map<Long, Integer> offsetsByCheckpoint = new HashMap<>();
    private CompletableFuture<Void> available = CompletableFuture.completedFuture(null);
    private int next;
    private int checkpointed;

    Reader(int subtask) {
      this.subtask = subtask;
    }

    @Override
    public InputStatus pollNext(ReaderOutput<T> output) throws Exception {
      InputStatus status = steps.take(new Place(subtask, next, checkpointed), output);
      if (status == InputStatus.MORE_AVAILABLE) {
        next++;
      } else {
        available = new CompletableFuture<Void>().completeOnTimeout(null, 5, TimeUnit.MILLISECONDS);
      }
      return status;
    }

    @Override
    public CompletableFuture<Void> isAvailable() {
      return available;
    }

    @Override
    public List<Offset> snapshotState(long checkpoint) {
      offsetsByCheckpoint.put(checkpoint, next);
      return List.of(new Offset(next));
    }

    @Override
    public void notifyCheckpointComplete(long checkpoint) {
      checkpointed = Math.max(checkpointed, offsetsByCheckpoint.getOrDefault(checkpoint, 0));
    }

    @Override
    public void addSplits(List<Offset> restored) {
      next = restored.get(0).next();
      checkpointed = next;
    }

    @Override
    public void notifyNoMoreSplits() {}

    @Override
    public void start() {}

    @Override
    public void close() {}
  }

  /** The reader keeps its own offset. Flink hands it back here only if no checkpoint has it. */
  private static final class NoSplits implements SplitEnumerator<Offset, Offset> {
    @Override
    public void addSplitsBack(List<Offset> offsets, int reader) {}

    @Override
    public void addReader(int reader) {}

    @Override
    public void handleSplitRequest(int reader, String host) {}

    @Override
    public Offset snapshotState(long checkpoint) {
      return new Offset(0);
    }

    @Override
    public void close() {}

    @Override
    public void start() {}
  }

  private static final class OffsetAsText implements SimpleVersionedSerializer<Offset> {
    @Override
    public Offset deserialize(int version, byte[] text) {
      return new Offset(Integer.parseInt(new String(text, StandardCharsets.UTF_8)));
    }

    @Override
    public byte[] serialize(Offset offset) {
      return Integer.toString(offset.next()).getBytes(StandardCharsets.UTF_8);
    }

    @Override
    public int getVersion() {
      return 1;
    }
  }
}
