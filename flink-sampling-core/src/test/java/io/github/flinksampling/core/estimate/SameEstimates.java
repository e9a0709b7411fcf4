package io.github.flinksampling.core.estimate;

import static org.assertj.core.api.Assertions.assertThat;

/** Compares answers that may differ by rounding. */
final class SameEstimates {
  private SameEstimates() {}

  static void assertSame(Groups actual, Groups expected) {
    assertThat(actual.estimates().keySet())
        .containsExactlyElementsOf(expected.estimates().keySet());
    expected.estimates().forEach((name, estimate) -> assertSame(actual.get(name), estimate));
    assertSame(actual.get("no such group"), expected.get("no such group"));
  }

  static void assertSame(Estimate actual, Estimate expected) {
    boolean same =
        close(actual.value(), expected.value())
            && close(actual.standardError(), expected.standardError())
            && close(actual.lower(), expected.lower())
            && close(actual.upper(), expected.upper())
            && actual.sampleSize() == expected.sampleSize()
            && actual.isReliable() == expected.isReliable();
    assertThat(same).as("%s is %s", actual, expected).isTrue();
  }

  private static boolean close(double actual, double expected) {
    return Double.compare(actual, expected) == 0
        || (Double.isFinite(expected)
            && Math.abs(actual - expected) <= 1e-9 * Math.max(1, Math.abs(expected)));
  }
}
