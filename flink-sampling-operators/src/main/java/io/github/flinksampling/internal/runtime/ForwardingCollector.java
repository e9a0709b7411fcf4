package io.github.flinksampling.internal.runtime;

import io.github.flinksampling.core.internal.Internal;
import java.util.function.Consumer;
import org.apache.flink.util.Collector;

/** Hands what a user's schema collects to a consumer. */
@Internal
public final class ForwardingCollector<T> implements Collector<T> {
  private final Consumer<T> consumer;

  public ForwardingCollector(Consumer<T> consumer) {
    this.consumer = consumer;
  }

  @Override
  public void collect(T record) {
    consumer.accept(record);
  }

  @Override
  public void close() {}
}
