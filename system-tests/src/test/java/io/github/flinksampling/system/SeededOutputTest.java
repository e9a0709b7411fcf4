package io.github.flinksampling.system;

import io.github.flinksampling.core.testing.Golden;
import io.github.flinksampling.system.rig.Catalogue;
import io.github.flinksampling.system.rig.Subject;
import io.github.flinksampling.system.rig.Unbroken;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Pins what every operator of the catalogue emits, on each version of Flink. */
class SeededOutputTest {
  @Test
  void everyOperatorEmitsWhatItsReleaseDid(@TempDir Path scratch) throws Exception {
    for (Subject subject : Catalogue.all()) {
      // Later JDKs print some doubles with other digits.
      List<String> exact =
          Unbroken.outputOf(subject, scratch).stream()
              .map(SeededOutputTest::withDoublesInHex)
              .toList();
      Golden.assertUnchanged(SeededOutputTest.class, subject.name(), exact);
    }
  }

  private static String withDoublesInHex(String line) {
    return Pattern.compile("\\d+\\.\\d+(E-?\\d+)?")
        .matcher(line)
        .replaceAll(number -> Double.toHexString(Double.parseDouble(number.group())));
  }
}
