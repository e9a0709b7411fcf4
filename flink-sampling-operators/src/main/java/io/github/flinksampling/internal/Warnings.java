package io.github.flinksampling.internal;

import io.github.flinksampling.core.internal.Internal;
import java.util.HashSet;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the user of what a sampler cannot do, with the cure. Says each thing once. */
@Internal
public final class Warnings {
  private static final Logger LOG = LoggerFactory.getLogger("io.github.flinksampling");

  private final Set<String> said = new HashSet<>();

  /** For a subtask, which may meet the same trouble with every record. */
  public void once(String message) {
    if (said.add(message)) {
      log(message);
    }
  }

  /** For the building of a job. */
  public static void log(String message) {
    LOG.warn(message);
  }
}
