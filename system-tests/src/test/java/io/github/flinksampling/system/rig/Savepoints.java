package io.github.flinksampling.system.rig;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** The savepoints in the repository: a folder for each generation, which is never changed. */
public final class Savepoints {
  private static final Path ROOT =
      Path.of(System.getProperty("project.root"), "system-tests", "savepoints");
  private static final String METADATA = "_metadata";
  private static final String OPERATORS = "operators.txt";

  private Savepoints() {}

  public static List<Path> generations() throws IOException {
    try (Stream<Path> folders = Files.list(ROOT)) {
      return folders.filter(Files::isDirectory).sorted().toList();
    }
  }

  public static List<Subject> subjectsOf(Path generation) throws IOException {
    return Files.readAllLines(generation.resolve(OPERATORS)).stream()
        .map(Catalogue::named)
        .toList();
  }

  /** The output of a restored job, with the results that its savepoint holds wrongly put right. */
  public static Map<String, List<String>> corrected(Map<String, List<String>> output)
      throws IOException {
    List<String> pairs =
        Files.readAllLines(ROOT.resolve("corrections.txt")).stream()
            .filter(line -> !line.startsWith("#"))
            .toList();
    Map<String, String> corrections = new HashMap<>();
    for (int line = 0; line < pairs.size(); line += 2) {
      corrections.put(pairs.get(line), pairs.get(line + 1));
    }
    Map<String, List<String>> corrected = new TreeMap<>();
    output.forEach(
        (name, lines) ->
            corrected.put(
                name, lines.stream().map(line -> corrections.getOrDefault(line, line)).toList()));
    return corrected;
  }

  /** Returns a generation's savepoint, in a new folder under {@code scratch}. */
  public static Path unpack(Path generation, Path scratch) throws IOException {
    Path savepoint = Files.createTempDirectory(scratch, "savepoint");
    try (InputStream in =
        new GZIPInputStream(Files.newInputStream(generation.resolve(METADATA + ".gz")))) {
      Files.copy(in, savepoint.resolve(METADATA));
    }
    return savepoint;
  }

  /** A savepoint's one file, a character for each byte. */
  public static String contentOf(Path savepoint) throws IOException {
    return Files.readString(savepoint.resolve(METADATA), StandardCharsets.ISO_8859_1);
  }

  /** Records the whole catalogue in a new folder. Refuses to replace an existing one. */
  public static Path record(String name, Path scratch) throws Exception {
    Path savepoint = new TestJob(scratch, Catalogue.all()).stopInTheMiddle();
    // Flink names each piece of inlined state after the file that it would have been: two bytes of
    // length, the folder, and a UUID of 36 characters. Nothing reads the name: the UUID will do.
    String content =
        contentOf(savepoint)
            .replaceAll(
                "(?s)..file:" + Pattern.quote(savepoint + "/"),
                Matcher.quoteReplacement("\0" + (char) 36));
    Path generation = Files.createDirectory(Files.createDirectories(ROOT).resolve(name));
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(generation.resolve(METADATA + ".gz")))) {
      out.write(content.getBytes(StandardCharsets.ISO_8859_1));
    }
    Files.write(
        generation.resolve(OPERATORS), Catalogue.all().stream().map(Subject::name).toList());
    return generation;
  }
}
