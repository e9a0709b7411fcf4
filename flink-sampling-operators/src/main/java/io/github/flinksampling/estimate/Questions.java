package io.github.flinksampling.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.internal.compat.Chaining;
import io.github.flinksampling.internal.runtime.UserFunctions;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.flink.api.common.functions.AbstractRichFunction;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.AllWindowedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.datastream.WindowedStream;
import org.apache.flink.streaming.api.functions.windowing.AllWindowFunction;
import org.apache.flink.streaming.api.functions.windowing.WindowFunction;
import org.apache.flink.streaming.api.windowing.windows.TimeWindow;
import org.apache.flink.streaming.api.windowing.windows.Window;
import org.apache.flink.util.Collector;

/**
 * Several named questions, answered in one pass over each window of a sample. Use it to turn a
 * stream of sampled records into estimates with intervals. A window in which nothing was sampled
 * emits nothing, which does not mean that its total is 0. Immutable.
 *
 * <pre>{@code
 * Questions.of("miles", Estimator.total(Flight::miles))
 *     .and("p99", Estimator.quantile(Flight::delay, 0.99))
 *     .applyTo(sampled.keyBy(s -> s.value().origin()).window(days));
 * }</pre>
 *
 * <p>State is matched by name at a restore. A new question's answer is NaN in the windows that were
 * already open. To change what a question means, give it a new name.
 *
 * @param <T> the type of the records that were sampled
 * @since 0.2.0
 */
public final class Questions<T> {
  private static final int LONGEST_NAME = 1000;

  private final Map<String, Estimator<? super T>> byName = new LinkedHashMap<>();

  private Questions() {}

  /**
   * The first question. {@link Answers#get} finds its answer by the name.
   *
   * @throws IllegalArgumentException unless the name has 1 to 1,000 characters
   */
  public static <T> Questions<T> of(String name, Estimator<T> estimator) {
    return new Questions<T>().and(name, estimator);
  }

  /**
   * These questions and one more.
   *
   * @throws IllegalArgumentException unless the name is new, and has 1 to 1,000 characters
   */
  public <U extends T> Questions<U> and(String name, Estimator<U> estimator) {
    Checks.inRange("The length of a question's name", name.length(), 1, LONGEST_NAME);
    if (byName.containsKey(name)) {
      throw new IllegalArgumentException("Two questions are named '" + name + "'");
    }
    Questions<U> more = new Questions<>();
    more.byName.putAll(byName);
    more.byName.put(name, UserFunctions.cleaned(estimator, "estimator"));
    return more;
  }

  /** Answers the questions for each key and window, of any kind. */
  @SuppressWarnings("unchecked") // The operator is keyed by the windows' key.
  public <K, U extends T, W extends Window> SingleOutputStreamOperator<Answers<K>> applyTo(
      WindowedStream<Sampled<U>, K, W> windows) {
    // A windowed stream hides the type of its key, but the finished operator tells it.
    SingleOutputStreamOperator<Answers<K>> answers =
        windows.aggregate(
            new QuestionsAggregate<U>(byName),
            new Label<K, W>(byName),
            TypeInformation.of(WindowSums.class),
            Answers.typeOf((TypeInformation<K>) Types.GENERIC(Object.class)));
    return answers.returns(Answers.typeOf((TypeInformation<K>) Chaining.keyTypeOf(answers)));
  }

  /** Answers the questions for each window of a whole stream, under the key "". */
  public <U extends T, W extends Window> SingleOutputStreamOperator<Answers<String>> applyTo(
      AllWindowedStream<Sampled<U>, W> windows) {
    return windows.aggregate(
        new QuestionsAggregate<U>(byName),
        new Label<String, W>(byName),
        TypeInformation.of(WindowSums.class),
        Answers.typeOf(Types.STRING));
  }

  /** It also opens the questions' functions, which it shares with an aggregate that cannot. */
  private static final class Label<K, W extends Window> extends AbstractRichFunction
      implements WindowFunction<Map<String, WindowEstimate>, Answers<K>, K, W>,
          AllWindowFunction<Map<String, WindowEstimate>, Answers<String>, W> {
    private static final long serialVersionUID = 1L;

    private final UserFunctions functions = new UserFunctions();

    Label(Map<String, ?> questions) {
      questions.values().forEach(functions::add);
    }

    @Override
    public void open(OpenContext context) throws Exception {
      functions.open(getRuntimeContext());
    }

    @Override
    public void close() throws Exception {
      functions.close();
    }

    @Override
    public void apply(
        K key, W window, Iterable<Map<String, WindowEstimate>> result, Collector<Answers<K>> out) {
      out.collect(label(key, window, result));
    }

    @Override
    public void apply(
        W window, Iterable<Map<String, WindowEstimate>> result, Collector<Answers<String>> out) {
      out.collect(label("", window, result));
    }

    private static <K> Answers<K> label(
        K key, Window window, Iterable<Map<String, WindowEstimate>> result) {
      boolean timed = window instanceof TimeWindow;
      long start = timed ? ((TimeWindow) window).getStart() : Long.MIN_VALUE;
      long end = timed ? ((TimeWindow) window).getEnd() : Long.MAX_VALUE;
      return new Answers<>(key, start, end, result.iterator().next());
    }
  }
}
