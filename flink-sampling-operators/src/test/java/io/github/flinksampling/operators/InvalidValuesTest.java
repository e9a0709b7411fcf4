package io.github.flinksampling.operators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.testing.Metrics;
import io.github.flinksampling.testing.Output;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.InstantiationUtil;
import org.apache.flink.util.OutputTag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InvalidValuesTest {
  private static final List<Event> GOOD = Event.random(400, 3, 1);
  private static final OutputTag<Event> TAG = new OutputTag<>("invalid") {};

  @ParameterizedTest
  @ValueSource(doubles = {Double.NaN, -0.1, 1.5, Double.POSITIVE_INFINITY})
  void aBadValueFailsTheJobByName(double value) {
    Job<Event> job = Job.over(List.of(new Event("a", 0, 0, value)), Event.class);
    assertThatThrownBy(
            () -> job.run(events -> events.keyBy(Event::key).process(new IdsSampler<>())))
        .rootCause()
        .isInstanceOf(InvalidValueException.class)
        .hasMessageContainingAll("but was " + value, "withInvalidRecordsTo");
    assertThatThrownBy(
            () -> job.run(events -> events.keyBy(Event::key).process(new PivotalSampler<>())))
        .hasStackTraceContaining("but was " + value);
    if (value != 1.5) {
      assertThatThrownBy(
              () ->
                  job.run(
                      events ->
                          events.keyBy(Event::key).process(new ChaoSampler<>(2, Event::size))))
          .hasStackTraceContaining("but was " + value);
    }
  }

  @Test
  void idsSetsThemAside() throws Exception {
    assertSetAside(
        new IdsSampler<>().withSeed(1).withInvalidRecordsTo(TAG),
        Double.NaN,
        -0.1,
        1.5,
        Double.POSITIVE_INFINITY);
  }

  @Test
  void pivotalSetsThemAside() throws Exception {
    assertSetAside(
        new PivotalSampler<>().withSeed(1).withInvalidRecordsTo(TAG),
        Double.NaN,
        -0.1,
        1.5,
        Double.POSITIVE_INFINITY);
  }

  @Test
  void chaoSetsThemAside() throws Exception {
    assertSetAside(
        new ChaoSampler<>(5, Event::size).withSeed(1).withInvalidRecordsTo(TAG),
        Double.NaN,
        -0.1,
        Double.POSITIVE_INFINITY);
  }

  @Test
  void metricsCountWhatPasses() throws Exception {
    Job<Event> job = Job.over(GOOD, Event.class);
    List<Sampled<Event>> sample =
        job.run(events -> events.keyBy(Event::key).process(new IdsSampler<>()));
    assertThat(Metrics.sum(job.lastId(), "recordsSeen")).isEqualTo(GOOD.size());
    assertThat(Metrics.sum(job.lastId(), "recordsSelected")).isEqualTo(sample.size());
    assertThat(Metrics.sum(job.lastId(), "recordsInvalid")).isZero();
    assertThat(Metrics.sum(job.lastId(), "probabilitySum"))
        .isCloseTo(GOOD.stream().mapToDouble(Event::size).sum(), within(1e-9));
  }

  private static <R> void assertSetAside(
      KeyedProcessFunction<String, Event, R> sampler, double... values) throws Exception {
    List<Event> bad =
        Arrays.stream(values).mapToObj(value -> new Event("key1", -1, 0, value)).toList();
    List<Event> mixed = new ArrayList<>(GOOD);
    mixed.addAll(200, bad.subList(1, bad.size()));
    mixed.add(0, bad.get(0));
    List<R> clean =
        Job.over(GOOD, Event.class)
            .run(
                events ->
                    events.keyBy(Event::key).process(InstantiationUtil.cloneUnchecked(sampler)));

    Output<Event> aside = new Output<>();
    Job<Event> job = Job.over(mixed, Event.class);
    List<R> sample =
        job.run(
            events -> {
              SingleOutputStreamOperator<R> sampled =
                  events.keyBy(Event::key).process(InstantiationUtil.cloneUnchecked(sampler));
              aside.collect(sampled.getSideOutput(TAG));
              return sampled;
            });
    assertThat(sample).isNotEmpty().containsExactlyInAnyOrderElementsOf(clean);
    assertThat(aside.drain()).isEqualTo(bad);
    assertThat(Metrics.sum(job.lastId(), "recordsInvalid")).isEqualTo(bad.size());
  }
}
