package io.github.flinksampling.internal.compat;

import io.github.flinksampling.core.internal.Internal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the user of what a sampler cannot do, with the cure. One logger serves all. */
@Internal
public final class Warnings {
  private static final Logger LOG = LoggerFactory.getLogger("io.github.flinksampling");

  private Warnings() {}

  public static void log(String message) {
    LOG.warn(message);
  }
}
