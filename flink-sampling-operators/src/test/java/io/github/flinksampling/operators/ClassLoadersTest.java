package io.github.flinksampling.operators;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.estimate.Estimate;
import io.github.flinksampling.internal.keys.KeyFingerprint;
import io.github.flinksampling.testing.Event;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.ChildFirstClassLoader;
import org.junit.jupiter.api.Test;

/** A session cluster builds each job in a class loader of its own, which has the library too. */
class ClassLoadersTest {
  /** A user's POJO. */
  public static class Last {
    public Sample<Event> sample;
    public Estimate estimate;
  }

  /** Returns the type that Flink has inferred for the POJO. */
  public static final class BuildsAJob implements Callable<String> {
    @Override
    public String call() throws Exception {
      StreamExecutionEnvironment env = new StreamExecutionEnvironment();
      KeyedStream<Event, String> keyed = env.fromData(new Event("", 0, 0, 1)).keyBy(Event::key);
      keyed.process(new ChaoSampler<>(1).withSeed(1)).print();
      SampledStreams.mapValues(new IdsSampler<>().applyTo(keyed), Event::index).print();
      // As a running sampler does.
      KeyFingerprint.of(Tuple2.of(1.5, List.of(new Event("", 0, 0, 1), new int[1])));
      System.gc();
      Thread.sleep(5);
      String inferred = TypeInformation.of(Last.class).toString();
      env.getStreamGraph().getJobGraph();
      return inferred;
    }
  }

  @Test
  void twentyJobsLeaveNoLoaderBehind() throws Exception {
    // Flink keeps the loader of the first job in a process, also of one without a sampler.
    new BuildsAJob().call();
    List<WeakReference<ClassLoader>> loaders = new ArrayList<>();
    for (int job = 0; job < 20; job++) {
      loaders.add(buildInALoaderOfItsOwn());
    }

    // The entries in Flink's table go first, in another thread, and the loaders a collection later.
    for (int tries = 0; tries < 200 && !loaders.isEmpty(); tries++) {
      System.gc();
      Thread.sleep(20);
      loaders.removeIf(loader -> loader.get() == null);
    }
    assertThat(loaders).isEmpty();
  }

  private static WeakReference<ClassLoader> buildInALoaderOfItsOwn() throws Exception {
    URL[] classes =
        Stream.of(Sample.class, IdsSampler.class, Event.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    try (URLClassLoader loader =
        new ChildFirstClassLoader(
            classes, ClassLoadersTest.class.getClassLoader(), new String[0], failure -> {})) {
      Class<?> job = loader.loadClass(BuildsAJob.class.getName());
      assertThat(job).isNotSameAs(BuildsAJob.class);
      assertThat((String) ((Callable<?>) job.getConstructor().newInstance()).call())
          .contains("sample: Sample<PojoType<", "estimate: Estimate<>");
      return new WeakReference<>(loader);
    }
  }
}
