package io.github.flinksampling.core.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;

/**
 * Pins seeded output, which is part of the released format. Each module has the digests in
 * src/test/resources/seeded-output.txt. {@code -Dgolden.record} adds missing ones and changes none.
 */
public final class Golden {
  private static final String FILE = "seeded-output.txt";

  private Golden() {}

  public static void assertUnchanged(Class<?> test, String name, Object output) throws Exception {
    String text = output.toString();
    assertThat(text).as("the output of %s", name).hasSizeGreaterThan(20);
    byte[] hash =
        MessageDigest.getInstance("SHA-256").digest(text.getBytes(StandardCharsets.UTF_8));
    String digest = HexFormat.of().formatHex(hash, 0, 8);
    String label = " " + test.getSimpleName() + ": " + name;
    List<String> pinned = pinnedBy(test).stream().filter(line -> line.endsWith(label)).toList();
    if (pinned.isEmpty() && System.getProperty("golden.record") != null) {
      Files.writeString(
          Path.of("src/test/resources", FILE),
          digest + label + "\n",
          StandardOpenOption.CREATE,
          StandardOpenOption.APPEND);
    } else {
      assertThat(pinned).as("the seeded output of %s", name).containsExactly(digest + label);
    }
  }

  /** The class path also has the files of the modules whose test helpers this one uses. */
  private static List<String> pinnedBy(Class<?> test) throws IOException {
    List<String> lines = new ArrayList<>();
    for (URL file : Collections.list(test.getClassLoader().getResources(FILE))) {
      try (InputStream in = file.openStream()) {
        lines.addAll(new String(in.readAllBytes(), StandardCharsets.UTF_8).lines().toList());
      }
    }
    return lines;
  }
}
