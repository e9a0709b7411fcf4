package io.github.flinksampling.operators;

import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.rules.Rule;
import io.github.flinksampling.core.rules.RuleWords;
import io.github.flinksampling.core.rules.Rules;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Harnesses;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.transformations.TwoInputTransformation;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.util.TwoInputStreamOperatorTestHarness;

/** One subtask of a sampler with updates, in which a test sets the order of both inputs. */
final class RuleHarness implements AutoCloseable {
  static final Dimensions<Event> BY = Dimensions.of("key", Event::key).and("size", Event::size);

  final TwoInputStreamOperatorTestHarness<Event, long[], Sampled<Event>> flink;

  RuleHarness(RuleSampler<Event> sampler) throws Exception {
    this(sampler, null);
  }

  /** Restores unless the state is null. */
  @SuppressWarnings("unchecked")
  RuleHarness(RuleSampler<Event> sampler, OperatorSubtaskState state) throws Exception {
    DataStream<Event> events = Harnesses.events();
    DataStream<Rules> updates = events.getExecutionEnvironment().fromData(new Rules());
    var step =
        (TwoInputTransformation<Event, long[], Sampled<Event>>)
            sampler.applyBeforeShuffle(events, updates).getTransformation();
    flink = new TwoInputStreamOperatorTestHarness<>(step.getOperator());
    flink.setup(step.getOutputType().createSerializer(new SerializerConfigImpl()));
    if (state != null) {
      flink.initializeState(state);
    }
    flink.open();
  }

  void update(Rule... rules) throws Exception {
    flink.processElement2(new StreamRecord<>(RuleWords.of(Rules.of(rules))));
  }

  /** Null if the record is dropped. */
  @SuppressWarnings("unchecked")
  Sampled<Event> offer(Event event) throws Exception {
    flink.processElement1(new StreamRecord<>(event, event.time()));
    var result = (StreamRecord<Sampled<Event>>) flink.getOutput().poll();
    return result == null ? null : result.getValue();
  }

  List<Sampled<Event>> offer(List<Event> events) throws Exception {
    List<Sampled<Event>> kept = new ArrayList<>();
    for (Event event : events) {
      Optional.ofNullable(offer(event)).ifPresent(kept::add);
    }
    return kept;
  }

  @Override
  public void close() throws Exception {
    flink.close();
  }
}
