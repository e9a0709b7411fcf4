package io.github.flinksampling.internal.window;

import io.github.flinksampling.core.internal.ListSlots;
import io.github.flinksampling.core.reservoir.StoredReservoir;
import io.github.flinksampling.internal.SamplerInput;
import io.github.flinksampling.internal.SamplerOptions;
import io.github.flinksampling.state.Arrival;
import io.github.flinksampling.state.PartialPane;
import java.io.IOException;
import java.util.Objects;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/** The second level of the two-level form. Its state is that of the plain event-time operator. */
final class SecondLevelOperator<K, T> extends EventTimeWindowOperator<K, PartialPane<K, T>, T> {
  private static final long serialVersionUID = 1L;

  SecondLevelOperator(
      WindowEngine<T> engine, TypeInformation<T> recordType, SamplerOptions<? super T> options) {
    super(engine, new SingleRecords<>(recordType), options);
  }

  @Override
  public void processElement(StreamRecord<PartialPane<K, T>> element) throws IOException {
    PartialPane<K, T> partial = element.getValue();
    long timestamp = element.getTimestamp();
    if (partial.single != null) {
      super.processElement(element);
      return;
    }
    sampling.seen(partial.count);
    StoredReservoir<Arrival<T>> reservoir = findOrOpen(timestamp, 1);
    if (reservoir == null) {
      // Only a subtask that was idle can be behind the watermark without knowing it.
      countLate(partial.count);
      partial.held.forEach(held -> divertLate(held.item(), timestamp));
    } else {
      reservoir.merge(engine.method.resume(partial.words, new ListSlots<>(partial.held)));
      reservoirs.save(timestamp, reservoir);
    }
  }

  /** Reads the records that cross the shuffle singly. */
  private static final class SingleRecords<K, T> extends SamplerInput<PartialPane<K, T>, T> {
    private static final long serialVersionUID = 1L;

    SingleRecords(TypeInformation<T> recordType) {
      super(recordType);
    }

    @Override
    public T recordOf(PartialPane<K, T> partial) {
      return Objects.requireNonNull(partial.single).value();
    }

    @Override
    public double priorOf(PartialPane<K, T> partial) {
      return Objects.requireNonNull(partial.single).probability();
    }
  }
}
