package io.github.flinksampling.system.rig;

import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Shared;
import io.github.flinksampling.testing.StepSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** What one subtask of a source does, step by step. Times are in milliseconds. */
public final class Timeline {
  private final List<StepSource.Steps<Event>> steps = new ArrayList<>();
  private final AtomicBoolean paused = new AtomicBoolean();
  private volatile boolean resumed;
  private int nextIndex;

  /** A source with a subtask for each timeline. */
  public static DataStream<Event> source(
      StreamExecutionEnvironment env, String uid, Timeline... subtasks) {
    Shared<Timeline[]> shared = new Shared<>(subtasks);
    StepSource<Event> source =
        new StepSource<>((place, out) -> shared.get()[place.subtask()].take(place, out));
    return env.fromSource(
            source, WatermarkStrategy.noWatermarks(), uid, TypeInformation.of(Event.class))
        .setParallelism(subtasks.length)
        .uid(uid);
  }

  /** So many records for each of so many keys, all of size 1. */
  public Timeline records(int keys, int each, long time) {
    for (int i = 0; i < keys * each; i++) {
      Event event = new Event("key" + i % keys, nextIndex++, time, 1);
      step(out -> out.collect(event, time));
    }
    return this;
  }

  public Timeline watermark(long time) {
    return step(
        out -> out.emitWatermark(new org.apache.flink.api.common.eventtime.Watermark(time)));
  }

  public Timeline idle() {
    return step(ReaderOutput::markIdle);
  }

  public Timeline active() {
    return step(ReaderOutput::markActive);
  }

  public Timeline until(BooleanSupplier condition) {
    steps.add((place, out) -> done(condition.getAsBoolean()));
    return this;
  }

  /** Waits for a checkpoint taken here to complete, and then fails the job, once. */
  public Timeline checkpointAndFail() {
    AtomicBoolean failed = new AtomicBoolean();
    steps.add(
        (place, out) -> {
          if (place.checkpointed() == place.position() && !failed.getAndSet(true)) {
            throw new IllegalStateException("Injected failure");
          }
          return done(failed.get());
        });
    return this;
  }

  /** Waits here until {@link #resume}. */
  public Timeline pause() {
    return until(
        () -> {
          paused.set(true);
          return resumed;
        });
  }

  public boolean isPaused() {
    return paused.get();
  }

  public Timeline resume() {
    resumed = true;
    return this;
  }

  private Timeline step(Consumer<ReaderOutput<Event>> action) {
    steps.add(
        (place, out) -> {
          action.accept(out);
          return InputStatus.MORE_AVAILABLE;
        });
    return this;
  }

  private InputStatus take(StepSource.Place place, ReaderOutput<Event> out) throws Exception {
    return place.position() == steps.size()
        ? InputStatus.END_OF_INPUT
        : steps.get(place.position()).take(place, out);
  }

  private static InputStatus done(boolean done) {
    return done ? InputStatus.MORE_AVAILABLE : InputStatus.NOTHING_AVAILABLE;
  }
}
