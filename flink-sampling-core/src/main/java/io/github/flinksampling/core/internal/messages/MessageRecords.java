package io.github.flinksampling.core.internal.messages;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.consistent.WholeKeys;
import io.github.flinksampling.core.internal.Internal;
import java.io.IOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gives the records of kept messages their message's probability. Once a message has had several
 * records, each message is a unit. Until then none is, since units make estimates slower.
 */
@Internal
public final class MessageRecords {
  /** Parses one message. It may be called twice. */
  public interface Parser<T> {
    void parseInto(Consumer<T> records) throws IOException;
  }

  private boolean severalPerMessage;

  /**
   * Parses a message, and passes on its records.
   *
   * @param message how it was kept
   * @param name tells it from all other messages
   */
  public <T> void emit(Sampled<?> message, long name, Parser<T> parser, Consumer<Sampled<T>> out)
      throws IOException {
    if (message.probability() == 1) {
      parser.parseInto(record -> out.accept(message.withValue(record)));
      return;
    }
    if (!severalPerMessage) {
      Counted<T> counted = new Counted<>();
      parser.parseInto(counted);
      if (counted.count < 2) {
        if (counted.last != null) {
          out.accept(message.withValue(counted.last));
        }
        return;
      }
      // They were not held, because a parser may reuse one object for all.
      severalPerMessage = true;
    }
    Sampled<?> unit = WholeKeys.partOf(message, name, name);
    parser.parseInto(record -> out.accept(unit.withValue(record)));
  }

  public boolean hasSeenSeveralPerMessage() {
    return severalPerMessage;
  }

  private static final class Counted<T> implements Consumer<T> {
    @Nullable T last;
    long count;

    @Override
    public void accept(T record) {
      last = record;
      count++;
    }
  }
}
