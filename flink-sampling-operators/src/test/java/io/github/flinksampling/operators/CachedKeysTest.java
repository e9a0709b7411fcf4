package io.github.flinksampling.operators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.testing.Event;
import io.github.flinksampling.testing.Job;
import io.github.flinksampling.testing.Metrics;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.api.java.tuple.Tuple1;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Jobs on RocksDB emit with the cache what they emit without it, whatever their keys. */
class CachedKeysTest {
  private static final String SIZE = "sampling.cache-size";
  private static final List<Event> EVENTS = Event.random(4_000, 100, 1);

  @TempDir Path folder;

  /** Flink asks a key only for a hash code, so users leave it the equals of Object. */
  public static class WithoutEquals {
    public String name;

    @Override
    public boolean equals(Object other) {
      return this == other;
    }

    @Override
    public int hashCode() {
      return 7;
    }
  }

  /** RocksDB tells these apart by their bytes. */
  public static class AllEqual extends WithoutEquals {
    @Override
    public boolean equals(Object other) {
      return other instanceof AllEqual;
    }

    @Override
    public int hashCode() {
      return 7;
    }
  }

  private static final class OneTuple implements KeySelector<Event, Tuple1<String>> {
    private static final long serialVersionUID = 1L;
    private final Tuple1<String> reused = new Tuple1<>();

    @Override
    public Tuple1<String> getKey(Event event) {
      reused.f0 = event.key();
      return reused;
    }
  }

  private static <K extends WithoutEquals> K named(K key, Event event) {
    key.name = event.key();
    return key;
  }

  static Stream<Named<KeySelector<Event, ?>>> keys() {
    KeySelector<Event, String> text = Event::key;
    KeySelector<Event, WithoutEquals> withoutEquals = event -> named(new WithoutEquals(), event);
    KeySelector<Event, AllEqual> allEqual = event -> named(new AllEqual(), event);
    return Stream.of(
        Named.of("text", text),
        Named.of("without equals", withoutEquals),
        Named.of("all equal", allEqual),
        Named.of("one object that is overwritten", new OneTuple()));
  }

  @ParameterizedTest
  @MethodSource("keys")
  void aPlainProcessFunctionEvictsAndRescales(KeySelector<Event, ?> key) throws Exception {
    Function<DataStream<Event>, DataStream<Sampled<Event>>> ids =
        events -> events.keyBy(key).process(new IdsSampler<>().withSeed(1)).uid("sampler");
    Job<Event> job = Job.over(EVENTS, Event.class).backend("rocksdb");
    List<Sampled<Event>> uncached = job.set(SIZE, 0).run(ids);

    assertThat(job.set(SIZE, "8kb").runAcrossSavepoints(folder, ids, 1, 3, 2))
        .hasSizeGreaterThan(500)
        .containsExactlyInAnyOrderElementsOf(uncached);
    assertThat(Metrics.sum(job.lastId(), "cacheEvictions")).isGreaterThan(100);
  }

  @Test
  void byDefaultItIsOnAndEvictsNoneOfAFewKeys() throws Exception {
    Job<Event> job = Job.over(EVENTS, Event.class).backend("rocksdb");
    job.run(CachedKeysTest::pivotal);
    assertThat(Metrics.sum(job.lastId(), "cacheEvictions")).isZero();
  }

  /** There, writing out another key would clear the current one. */
  @Test
  void batchModeDoesWithoutIt() throws Exception {
    Job<Event> job = Job.over(EVENTS, Event.class).backend("rocksdb").mode("BATCH");
    List<Sampled<Event>> uncached = job.set(SIZE, 0).run(CachedKeysTest::pivotal);
    assertThat(job.set(SIZE, "2kb").run(CachedKeysTest::pivotal))
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(uncached);
  }

  @Test
  void aSizeThatIsNoneIsRefusedByName() {
    Job<Event> job = Job.over(EVENTS, Event.class).backend("rocksdb").set(SIZE, "plenty");
    assertThatThrownBy(() -> job.run(CachedKeysTest::pivotal))
        .hasStackTraceContaining("'plenty' for key '" + SIZE);
  }

  private static DataStream<Sampled<Event>> pivotal(DataStream<Event> events) {
    return new PivotalSampler<>().withSeed(1).applyTo(events.keyBy(Event::key));
  }
}
