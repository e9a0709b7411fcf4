package io.github.flinksampling.core.consistent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.core.InvalidValueException;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.TraceFlags;
import io.opentelemetry.api.trace.TraceId;
import io.opentelemetry.api.trace.TraceState;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.extension.incubator.trace.samplers.ComposableSampler;
import io.opentelemetry.sdk.extension.incubator.trace.samplers.CompositeSampler;
import io.opentelemetry.sdk.trace.samplers.SamplingDecision;
import io.opentelemetry.sdk.trace.samplers.SamplingResult;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TraceDecisionTest {
  private static final String HIGHEST = "f".repeat(32);

  /** Its randomness is three quarters. */
  private static final String ID = "123456789abcdef012c0000000000000";

  /** The table of OpenTelemetry's specification, for a precision of 3, 4 and 5. */
  @ParameterizedTest
  @CsvSource({
    "1, 0 0 0, 1",
    "2, 8 8 8, 0.5",
    "3, aab aaab aaaab, 0.3333282470703125",
    "4, c c c, 0.25",
    "5, ccd cccd ccccd, 0.1999969482421875",
    "8, e e e, 0.125",
    "10, e66 e666 e6666, 0.100006103515625",
    "16, f f f, 0.0625",
    "100, fd71 fd70a fd70a4, 0.010000228881835938",
    "1000, ffbe7 ffbe77 ffbe76d, 0.0009999871253967285",
    "10000, fff972 fff9724 fff97247, 0.00010000169277191162",
    "100000, ffff584 ffff583a ffff583a5, 1.00000761449337e-05",
    "1000000, ffffef4 ffffef39 ffffef391, 1.00000761449337e-06"
  })
  void thresholdsAreTheSpecifications(int oneIn, String thresholds, double probability) {
    assertThat(IntStream.of(3, 4, 5).mapToObj(d -> new TraceDecision(HIGHEST, "", 1.0 / oneIn, d)))
        .map(decision -> decision.withThreshold().replace("ot=th:", ""))
        .containsExactly(thresholds.split(" "));
    assertThat(new TraceDecision(HIGHEST, null, 1.0 / oneIn, 4).probability())
        .isEqualTo(probability);
  }

  @Test
  void agreesWithTheJavaSdk() {
    assertAgreesWithTheJavaSdk(20_000);
  }

  @Tag("slow")
  @Test
  void agreesWithTheJavaSdkOnAMillionTraces() {
    assertAgreesWithTheJavaSdk(1_000_000);
  }

  /** At 14 digits for any rate, and at the default 4 for the rounded rate. Some spans have rv. */
  private static void assertAgreesWithTheJavaSdk(int traces) {
    Random random = new Random(3);
    double[] rates = {1, 0.999, 0.95, 0.5, 1 / 3.0, 0.1, 0.01, 1e-4, 0};
    int kept = 0;
    for (int trace = 0; trace < traces; trace++) {
      String id = TraceId.fromLongs(random.nextLong(), random.nextLong());
      double rate = trace % 10 < rates.length ? rates[trace % 10] : random.nextDouble();
      String rv = trace % 7 == 0 ? "rv:" + HexFormat.of().toHexDigits(random.nextLong(), 14) : null;
      for (int digits : new int[] {4, 14}) {
        TraceDecision ours = new TraceDecision(id, rv == null ? null : "ot=" + rv, rate, digits);
        TraceState before = TraceState.builder().put("ot", rv).build();
        SpanContext parent =
            SpanContext.create(id, "1".repeat(16), TraceFlags.getSampled(), before);
        SamplingResult theirs =
            CompositeSampler.wrap(
                    ComposableSampler.probability(digits == 4 ? ours.probability() : rate))
                .shouldSample(
                    Context.root().with(Span.wrap(parent)),
                    id,
                    "span",
                    SpanKind.SERVER,
                    Attributes.empty(),
                    List.of());
        assertThat(ours.keeps())
            .isEqualTo(theirs.getDecision() == SamplingDecision.RECORD_AND_SAMPLE);
        if (ours.keeps()) {
          assertThat(ours.withThreshold())
              .isEqualTo("ot=" + theirs.getUpdatedTraceState(before).get("ot"));
          kept++;
        }
      }
    }
    assertThat(kept).isBetween(traces / 2, traces);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ot=th:8                            | 0.25  | ot=th:c
          ot=th:c                            | 0.5   | ot=th:c
          ot=th:08                           | 1     | ot=th:08
          ot=th:8                            | 0.125 | dropped
          ot=rv:f0000000000000;th:8;x:1      | 0.125 | ot=th:e;rv:f0000000000000;x:1
          ot=rv:00000000000001               | 0.5   | dropped
          a=1 , ,ot=p:2,t@v=x y              | 0.5   | ot=th:8;p:2,a=1,t@v=x y
          A=1,=,b,c=1,c=2,d=1=2              | 0.5   | ot=th:8,c=1
          ot=rv:12;;X:1;y                    | 0.5   | ot=th:8
          ot=th:e,a=1                        | 0.5   | erased a=1
          ot=th:C;x:1                        | 0.5   | erased ot=x:1
          ot=th:;rv:f0000000000000           | 0.5   | erased ot=rv:f0000000000000
          ot=th:800000000000000              | 0.5   | erased
          ot=th:-8                           | 0.5   | erased
          ot=th:8;th:4                       | 0.5   | erased
          ot=th:8,ot=th:4                    | 0.5   | erased
          ot=th:e                            | 0.125 | dropped
          """)
  void readsAndRaisesTheThreshold(String before, double rate, String after) {
    TraceDecision decision = new TraceDecision(ID, before, rate, 4);
    String state = decision.withThreshold();
    String kept = state == null ? ("erased " + decision.withoutThreshold()).strip() : state;
    assertThat(decision.keeps() ? kept : "dropped").isEqualTo(after);
  }

  @Test
  void theProbabilityCoversEarlierStagesUnlessTheirThresholdIsFalse() {
    assertThat(new TraceDecision(ID, "ot=th:c", 0.5, 4).probability()).isEqualTo(0.25);
    assertThat(new TraceDecision(ID, "ot=th:8", 0.25, 4).probabilityHere()).isEqualTo(0.5);
    assertThat(new TraceDecision(ID, "ot=th:f", 0.5, 4).probability()).isEqualTo(0.5);
  }

  @Test
  void theHeaderStaysWithinItsLimits() {
    String full =
        IntStream.range(0, 32).mapToObj(k -> "k" + k + "=1").collect(Collectors.joining(","));
    assertThat(new TraceDecision(ID, full, 0.5, 4).withThreshold())
        .isEqualTo("ot=th:8," + full.replace(",k31=1", ""));
    String member = "x:" + "y".repeat(252);
    TraceDecision crowded = new TraceDecision(ID, "ot=" + member, 0.5, 4);
    assertThat(crowded.withThreshold()).isNull();
    assertThat(crowded.withoutThreshold()).isEqualTo("ot=" + member);
  }

  @Test
  void refusesABadTraceIdOrProbability() {
    for (String id : Arrays.asList(null, "", "0".repeat(32), "g".repeat(32), ID + "0")) {
      assertThatThrownBy(() -> new TraceDecision(id, "", 0.5, 4))
          .isInstanceOf(InvalidValueException.class)
          .hasMessageContaining("32 hexadecimal digits");
    }
    for (double rate : new double[] {-1, 1e-20, 2, Double.NaN}) {
      assertThatThrownBy(() -> new TraceDecision(ID, "", rate, 4)).hasMessageContaining("" + rate);
    }
  }
}
