package io.github.flinksampling.operators;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.window.SlidingWindowSampler;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What a user has learnt of one sampler holds for the others. */
class SameNamesTest {
  private static final Map<String, String> FOR_A_SAMPLE =
      Map.of(
          "applyTo", "resample",
          "applyToAll", "resampleAll",
          "applyToWindows", "resampleWindows",
          "applyBeforeShuffle", "resampleBeforeShuffle");

  /** One of each family. */
  static Stream<Class<?>> samplers() {
    return Stream.of(
        IdsSampler.class,
        PivotalSampler.class,
        ChaoSampler.class,
        BudgetSampler.class,
        DealingSampler.class,
        RuleSampler.class,
        TailSampler.class,
        ConsistentSampler.class,
        OpenTelemetrySampler.class,
        SpatialSampler.class,
        SlidingWindowSampler.class);
  }

  static Stream<Class<?>> withABudget() {
    return Stream.of(DealingSampler.class, TailSampler.class, SampledDeserializationSchema.class);
  }

  private static List<Method> named(String name, Class<?> sampler) {
    return Stream.of(sampler.getMethods()).filter(method -> method.getName().equals(name)).toList();
  }

  @ParameterizedTest
  @MethodSource("samplers")
  void everyWayToApplyItHasATwinForASample(Class<?> sampler) {
    List<Method> ways =
        Stream.of(sampler.getMethods()).filter(way -> way.getName().startsWith("apply")).toList();

    assertThat(ways).isNotEmpty();
    for (Method way : ways) {
      assertThat(named(FOR_A_SAMPLE.get(way.getName()), sampler))
          .as(way.toString())
          .extracting(Method::getParameterTypes)
          .contains(way.getParameterTypes());
    }
  }

  @ParameterizedTest
  @MethodSource("samplers")
  void itSetsBadRecordsAsideAndTakesASeedUnlessAHashDecides(Class<?> sampler) {
    boolean hashes = sampler == ConsistentSampler.class || sampler == OpenTelemetrySampler.class;

    assertThat(named("withInvalidRecordsTo", sampler)).isNotEmpty();
    assertThat(named("withSeed", sampler).isEmpty()).isEqualTo(hashes);
  }

  @ParameterizedTest
  @MethodSource("withABudget")
  void aBudgetStartsWithItsTargetAndPeriod(Class<?> sampler) {
    assertThat(named("withinBudget", sampler).get(0).getParameterTypes())
        .startsWith(long.class, Duration.class);
  }
}
