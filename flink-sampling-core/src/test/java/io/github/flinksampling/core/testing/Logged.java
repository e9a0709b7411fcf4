package io.github.flinksampling.core.testing;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.LogRecord;

/** The library's warnings, from when this is made until it is closed. */
public final class Logged extends Handler implements AutoCloseable {
  private final java.util.logging.Logger logger =
      java.util.logging.Logger.getLogger("io.github.flinksampling");
  private final List<String> messages = new CopyOnWriteArrayList<>();

  public Logged() {
    logger.addHandler(this);
  }

  public List<String> naming(String cure) {
    return messages.stream().filter(message -> message.contains(cure)).toList();
  }

  @Override
  public void publish(LogRecord record) {
    messages.add(record.getMessage());
  }

  @Override
  public void flush() {}

  @Override
  public void close() {
    logger.removeHandler(this);
  }
}
