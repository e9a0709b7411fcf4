package io.github.flinksampling.sql;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells of a call that is valid but probably not what was meant, under the library's logger. */
final class Warnings {
  private static final Logger LOG = LoggerFactory.getLogger("io.github.flinksampling");

  private Warnings() {}

  static void log(String function, String message) {
    LOG.warn("{}: {}", function, message);
  }
}
