package io.github.flinksampling.system.rig;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * What is to happen to a job, by position in its input and output rather than by the clock. What
 * has happened is noted in files, which outlive a restart and can be seen from other processes.
 */
public final class Script implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final String WAITING = "waiting";
  private static final String RESUMED = "resumed";

  private final File folder;
  private final Set<Integer> checkpoints = new HashSet<>();
  private final List<String> failures = new ArrayList<>();
  private int pause = -1;
  private int stall = -1;

  Script(Path folder) {
    this.folder = folder.toFile();
  }

  /** The source goes past this position only once a checkpoint taken there is complete. */
  public void checkpointAt(int position) {
    checkpoints.add(position);
  }

  /** The source's task fails, once, at this position. */
  public void failAt(int position) {
    failures.add(Integer.toString(position));
  }

  /** The task that emits this line fails, once, from within the call that emits it. */
  public void failOn(String line) {
    if (!failures.contains(line)) {
      failures.add(line);
    }
  }

  /**
   * The source's task blocks, once, at this position until it is cancelled: no checkpoint passes.
   */
  public void stallAt(int position) {
    stall = position;
  }

  /** Whether the source has come to its pause or its stall. */
  public boolean isWaiting() {
    return Files.exists(note(WAITING));
  }

  /** For each planned failure, the attempt that it ended. Throws if one has not happened. */
  public List<Integer> failedAttempts() throws IOException {
    List<Integer> attempts = new ArrayList<>();
    for (int failure = 0; failure < failures.size(); failure++) {
      attempts.add(Files.readAllBytes(note("failure-" + failure)).length);
    }
    return attempts;
  }

  /** The source waits before this position, while checkpoints go on. */
  public void pauseAt(int position) {
    pause = position;
  }

  /** The source goes on from its pause. */
  void resume() throws IOException {
    Files.writeString(note(RESUMED), "");
  }

  boolean pausesAt(int position) throws IOException {
    if (position != pause || Files.exists(note(RESUMED))) {
      return false;
    }
    if (!isWaiting()) {
      Files.writeString(note(WAITING), "");
    }
    return true;
  }

  boolean needsCheckpointAt(int position) {
    return checkpoints.contains(position);
  }

  void passPosition(long position, int attempt) throws IOException, InterruptedException {
    if (position == stall && !isWaiting()) {
      Files.writeString(note(WAITING), "");
      Thread.sleep(Long.MAX_VALUE);
    }
    pass(Long.toString(position), attempt);
  }

  void pass(String point, int attempt) {
    int failure = failures.indexOf(point);
    if (failure >= 0 && !Files.exists(note("failure-" + failure))) {
      // A stream, because the interrupt that cancels a task would close a channel in mid-write.
      try (OutputStream out = new FileOutputStream(note("failure-" + failure).toFile())) {
        out.write(new byte[attempt]);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      throw new IllegalStateException("Injected failure at " + point);
    }
  }

  private Path note(String name) {
    return folder.toPath().resolve(name);
  }
}
