package io.github.flinksampling.system.harness;

import io.github.flinksampling.system.rig.Reading;
import java.util.Arrays;
import java.util.Random;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;

/**
 * Records, disorder, watermarks, idleness, finished inputs, restores and rescaling, from a seed.
 */
final class RandomScript {
  private static final int STEPS = 120;
  private static final int KEYS = 5;

  private final Topology job;
  private final Random random;
  private final boolean hasLiveNeighbour;
  private final boolean isPlainFunction;
  private final boolean[] idle = new boolean[Topology.SOURCES];
  private boolean firstHasFinished;
  private long now = 1_000;
  private long nextId;

  RandomScript(Topology job, Census census, Random random) {
    this.job = job;
    this.random = random;
    hasLiveNeighbour = census.hasLiveNeighbour();
    isPlainFunction = census.isPlainFunction();
  }

  void run() throws Exception {
    callPlainFunction();
    for (int step = 0; step < STEPS; step++) {
      now += random.nextInt(15);
      step(firstHasFinished ? 1 : random.nextInt(Topology.SOURCES), random.nextInt(100));
    }
    if (random.nextInt(4) == 0) {
      for (int source = firstHasFinished ? 1 : 0; source < Topology.SOURCES; source++) {
        wake(source);
        job.signal(source, Watermark.MAX_WATERMARK);
      }
      for (int record = 0; record < 10; record++) {
        record(1);
      }
    }
    job.end();
  }

  private void step(int source, int roll) throws Exception {
    if (roll < 55) {
      record(source);
    } else if (roll < 77) {
      wake(source);
      // No operator can keep up with a neighbour that is always ahead of its input.
      job.signal(source, new Watermark(now - random.nextInt(hasLiveNeighbour ? 30 : 200)));
    } else if (roll < 85) {
      job.neighbourAt(now - 30);
    } else if (roll < 95) {
      idle[source] = true;
      job.signal(source, WatermarkStatus.IDLE);
      now += random.nextInt(4) == 0 ? 300 : 0;
    } else if (roll < 99) {
      job.restore(1 + random.nextInt(3));
      Arrays.fill(idle, false);
      if (firstHasFinished) {
        job.finish(0);
      }
      callPlainFunction();
    } else if (!firstHasFinished) {
      firstHasFinished = true;
      job.finish(0);
    }
  }

  /** A plain function sees no watermark until a record or a timer has called it. */
  private void callPlainFunction() throws Exception {
    for (int key = 0; isPlainFunction && key < KEYS; key++) {
      Reading reading = Reading.of(nextId++, KEYS);
      reading.key = key;
      reading.time = now;
      reading.size = 1;
      job.record(1, reading);
    }
  }

  private void record(int source) throws Exception {
    wake(source);
    Reading reading = Reading.of(nextId++, KEYS);
    int roll = random.nextInt(30);
    reading.time = roll == 0 ? now + 2_000 : now - random.nextInt(roll < 6 ? 400 : 30);
    reading.size = random.nextInt(20) == 0 ? Double.NaN : 1;
    job.record(source, reading);
  }

  private void wake(int source) throws Exception {
    if (idle[source]) {
      idle[source] = false;
      job.signal(source, WatermarkStatus.ACTIVE);
    }
  }
}
