package io.github.flinksampling.internal.window;

import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.Chaining;
import io.github.flinksampling.internal.SamplerInput;
import io.github.flinksampling.internal.SamplerOptions;
import io.github.flinksampling.state.PartialPane;
import io.github.flinksampling.window.WindowSample;
import io.github.flinksampling.window.WindowSampleTypeInfo;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;

/**
 * Adds a window sampler's operators to a job.
 *
 * @param <IN> the type of the stream
 * @param <T> the type of the user's records
 */
@Internal
public final class WindowWiring<IN, T> {
  private static final String NAME = "SlidingWindowSampler";

  private final WindowEngine<T> engine;
  private final SamplerInput<IN, T> input;
  private final SamplerOptions<? super T> options;

  public WindowWiring(
      WindowEngine<T> engine, SamplerInput<IN, T> input, SamplerOptions<? super T> options) {
    this.engine = engine;
    this.input = input;
    this.options = options;
  }

  public <K> SingleOutputStreamOperator<WindowSample<K, T>> keyed(KeyedStream<IN, K> stream) {
    boolean behindShuffle = Chaining.isShuffled(stream);
    switch (engine.clock) {
      case EVENT_TIME:
        return attach(stream, new EventTimeWindowOperator<>(engine, input, options, behindShuffle));
      case PROCESSING_TIME:
        return attach(
            stream, new ProcessingTimeWindowOperator<>(engine, input, options, behindShuffle));
      case COUNT:
        return attach(stream, new CountWindowOperator<>(engine, input, options, behindShuffle));
    }
    throw new AssertionError(engine.clock);
  }

  /** The keyed stream only lends its key selector and key type; its shuffle never runs. */
  public <K> SingleOutputStreamOperator<WindowSample<K, T>> twoLevel(
      DataStream<IN> stream, KeyedStream<IN, K> keyed) {
    SingleOutputStreamOperator<PartialPane<K, T>> partialPanes =
        stream.transform(
            NAME + TwoLevelStream.FIRST_LEVEL,
            new PartialPaneTypeInfo<>(keyed.getKeyType(), input.recordType()),
            new FirstLevelOperator<>(engine, input, options, keyed));
    Chaining.behind(stream, partialPanes);
    return new TwoLevelStream<>(
        partialPanes,
        attach(
            partialPanes.keyBy(partial -> partial.key, keyed.getKeyType()),
            new SecondLevelOperator<>(engine, input, options)));
  }

  private <K, I> SingleOutputStreamOperator<WindowSample<K, T>> attach(
      KeyedStream<I, K> stream, KeyedWindowOperator<K, I, T> operator) {
    return stream.transform(
        NAME, new WindowSampleTypeInfo<>(stream.getKeyType(), input.recordType()), operator);
  }
}
