package io.github.flinksampling.testing;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Waits that end on an event. The limit is only there to turn a hang into a failure. */
public final class Patience {
  public static final Duration LIMIT = Duration.ofSeconds(Long.getLong("patience.seconds", 300));

  private Patience() {}

  public static void await(String event, Callable<Boolean> happened) throws Exception {
    long deadline = System.nanoTime() + LIMIT.toNanos();
    while (!happened.call()) {
      if (System.nanoTime() - deadline > 0) {
        throw new TimeoutException("Waited in vain for " + event);
      }
      Thread.sleep(5);
    }
  }

  public static <T> T await(Future<T> future) throws Exception {
    return future.get(LIMIT.toSeconds(), TimeUnit.SECONDS);
  }
}
