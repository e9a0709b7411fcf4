package io.github.flinksampling.examples.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class BusyAirportsTest {
  private static final Path FLIGHTS =
      Path.of(System.getProperty("project.root"), "data/flights-2001-01.csv.gz");

  @Test
  void printsEveryBusyWindowWithItsTrueCount() throws Throwable {
    List<String> expected =
        flightsPerWindow().entrySet().stream()
            .filter(window -> window.getValue() >= 300)
            .map(window -> window.getKey() + ": " + window.getValue() + " flights")
            .toList();

    List<String> printed = Printed.by(() -> BusyAirports.main(new String[] {FLIGHTS.toString()}));

    assertThat(printed).isNotEmpty().noneMatch(line -> line.contains("NaN"));
    assertThat(printed)
        .map(line -> line.substring(0, line.indexOf(", mean delay ")))
        .containsExactlyInAnyOrderElementsOf(expected);
  }

  private static Map<String, Integer> flightsPerWindow() throws Exception {
    Map<String, Integer> counts = new HashMap<>();
    try (BufferedReader lines =
        new BufferedReader(
            new InputStreamReader(
                new GZIPInputStream(Files.newInputStream(FLIGHTS)), StandardCharsets.UTF_8))) {
      for (String line : lines.lines().skip(1).toList()) {
        String[] cells = line.split(",");
        LocalDateTime hour = LocalDateTime.parse(cells[0]).truncatedTo(ChronoUnit.HOURS);
        for (int ahead = 1; ahead <= 6; ahead++) {
          counts.merge(cells[1] + " until " + hour.plusHours(ahead) + ":00Z", 1, Integer::sum);
        }
      }
    }
    return counts;
  }
}
