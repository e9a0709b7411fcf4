package io.github.flinksampling.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;

/** Collects what a stream emits into a list of this JVM, each record with its timestamp. */
public final class Output<T> {

  /** The timestamp is null if the record had none. */
  public record Stamped<T>(T value, Long timestamp) {}

  private final Shared<Queue<Stamped<T>>> queue = new Shared<>(new ConcurrentLinkedQueue<>());

  /** May be called for several jobs in turn. */
  public void collect(DataStream<T> stream) {
    stream
        .process(new Collect<>(queue, stream.getType()), Types.VOID)
        .setParallelism(stream.getParallelism());
  }

  /** Takes what has been collected so far. */
  public List<Stamped<T>> drainStamped() {
    List<Stamped<T>> all = new ArrayList<>();
    for (Stamped<T> next; (next = queue.get().poll()) != null; ) {
      all.add(next);
    }
    return all;
  }

  public List<T> drain() {
    return drainStamped().stream().map(Stamped::value).toList();
  }

  private static final class Collect<T> extends ProcessFunction<T, Void> {
    private static final long serialVersionUID = 1L;
    private final Shared<Queue<Stamped<T>>> queue;
    private final TypeInformation<T> type;
    private transient TypeSerializer<T> serializer;

    Collect(Shared<Queue<Stamped<T>>> queue, TypeInformation<T> type) {
      this.queue = queue;
      this.type = type;
    }

    @Override
    public void open(OpenContext context) {
      serializer = getRuntimeContext().createSerializer(type);
    }

    @Override
    public void processElement(T value, Context context, Collector<Void> out) {
      queue.get().add(new Stamped<>(serializer.copy(value), context.timestamp()));
    }
  }
}
