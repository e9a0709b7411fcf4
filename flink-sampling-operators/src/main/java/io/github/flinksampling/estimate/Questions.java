package io.github.flinksampling.estimate;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.estimate.Estimator;
import io.github.flinksampling.core.estimate.GroupedEstimator;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.internal.compat.CachedWindowOperator;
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

  private final boolean withSummaries;

  private Questions(boolean withSummaries) {
    this.withSummaries = withSummaries;
  }

  /**
   * The first question. {@link Answers#get} finds its answer by the name.
   *
   * @throws IllegalArgumentException unless the name has 1 to 1,000 characters
   */
  public static <T> Questions<T> of(String name, Estimator<T> estimator) {
    return new Questions<T>(false).and(name, estimator);
  }

  /**
   * A first question that is grouped. {@link Answers#groups} finds its answer by the name. A window
   * names up to 10,000 groups, and reports further ones as a rest.
   *
   * @throws IllegalArgumentException unless the name has 1 to 1,000 characters
   * @since 0.3.0
   */
  public static <T> Questions<T> of(String name, GroupedEstimator<T> estimator) {
    return of(name, estimator.forAccumulator());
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
    Questions<U> more = new Questions<>(withSummaries);
    more.byName.putAll(byName);
    more.byName.put(name, UserFunctions.cleaned(estimator, "estimator"));
    return more;
  }

  /**
   * These questions and one more that is grouped.
   *
   * @throws IllegalArgumentException unless the name is new, and has 1 to 1,000 characters
   * @since 0.3.0
   */
  public <U extends T> Questions<U> and(String name, GroupedEstimator<U> estimator) {
    return and(name, estimator.forAccumulator());
  }

  /**
   * A copy whose answers also carry each question's {@link Answers#summary}. A window that fires
   * again repeats its earlier records, so store only its last summary.
   *
   * @since 0.3.0
   */
  public Questions<T> withSummaries() {
    Questions<T> copy = new Questions<>(true);
    copy.byName.putAll(byName);
    return copy;
  }

  /** Answers the questions for each key and window, of any kind. */
  @SuppressWarnings("unchecked") // The operator is keyed by the windows' key.
  public <K, U extends T, W extends Window> SingleOutputStreamOperator<Answers<K>> applyTo(
      WindowedStream<Sampled<U>, K, W> windows) {
    // A windowed stream hides the type of its key, but the finished operator tells it.
    SingleOutputStreamOperator<Answers<K>> answers =
        windows.aggregate(
            new QuestionsAggregate<U>(byName, withSummaries),
            new Label<K, W>(byName),
            TypeInformation.of(WindowSums.class),
            Answers.typeOf((TypeInformation<K>) Types.GENERIC(Object.class)));
    CachedWindowOperator.replace(answers, WindowSums::heapBytes);
    return answers.returns(Answers.typeOf((TypeInformation<K>) Chaining.keyTypeOf(answers)));
  }

  /** Answers the questions for each window of a whole stream, under the key "". */
  public <U extends T, W extends Window> SingleOutputStreamOperator<Answers<String>> applyTo(
      AllWindowedStream<Sampled<U>, W> windows) {
    SingleOutputStreamOperator<Answers<String>> answers =
        windows.aggregate(
            new QuestionsAggregate<U>(byName, withSummaries),
            new Label<String, W>(byName),
            TypeInformation.of(WindowSums.class),
            Answers.typeOf(Types.STRING));
    CachedWindowOperator.replace(answers, WindowSums::heapBytes);
    return answers;
  }

  /** It also opens the questions' functions, which it shares with an aggregate that cannot. */
  private static final class Label<K, W extends Window> extends AbstractRichFunction
      implements WindowFunction<Answers<String>, Answers<K>, K, W>,
          AllWindowFunction<Answers<String>, Answers<String>, W> {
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
        K key, W window, Iterable<Answers<String>> result, Collector<Answers<K>> out) {
      out.collect(label(key, window, result));
    }

    @Override
    public void apply(W window, Iterable<Answers<String>> result, Collector<Answers<String>> out) {
      out.collect(label("", window, result));
    }

    private static <K> Answers<K> label(K key, Window window, Iterable<Answers<String>> result) {
      boolean timed = window instanceof TimeWindow;
      long start = timed ? ((TimeWindow) window).getStart() : Long.MIN_VALUE;
      long end = timed ? ((TimeWindow) window).getEnd() : Long.MAX_VALUE;
      return result.iterator().next().labelled(key, start, end);
    }
  }
}
