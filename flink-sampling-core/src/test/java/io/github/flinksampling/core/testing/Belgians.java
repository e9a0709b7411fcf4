package io.github.flinksampling.core.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.flinksampling.core.Probabilities;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/**
 * The 589 Belgian municipalities, with their probabilities for 200 by population. The data belongs
 * to the R package "sampling" (GPL) and is not bundled: name a CSV export with {@code
 * -Dbelgian.csv}.
 */
public record Belgians(double[] income, double[] pi) {
  public static final int SIZE = 200;

  /** Skips the test if the file is absent. */
  public static Belgians read() throws IOException {
    Path beside =
        Path.of(System.getProperty("project.root", ".."), "..", "shared", "data")
            .resolve("belgian-municipalities.csv");
    Path file = Path.of(System.getProperty("belgian.csv", beside.toString()));
    assumeTrue(Files.exists(file), "The Belgian data is not bundled, and is not at " + file);
    List<String> lines = Files.readAllLines(file, StandardCharsets.ISO_8859_1);
    double[] income = column(lines, "taxable_income");
    double[] pi = Probabilities.forSize(column(lines, "population"), SIZE);
    assertThat(pi).containsExactly(column(lines, "pi"), within(1e-12));
    assertThat(Arrays.stream(pi).filter(p -> p == 1)).hasSize(31);
    assertThat(Arrays.stream(income).sum()).isEqualTo(121_128_481_686.0);
    return new Belgians(income, pi);
  }

  private static double[] column(List<String> lines, String name) {
    int index = List.of(lines.get(0).replace("\"", "").split(",")).indexOf(name);
    return lines.stream()
        .skip(1)
        .mapToDouble(l -> Double.parseDouble(l.split(",")[index]))
        .toArray();
  }
}
