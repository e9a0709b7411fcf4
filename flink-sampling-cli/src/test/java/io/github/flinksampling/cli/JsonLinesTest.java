package io.github.flinksampling.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.cli.csv.LineGauge;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class JsonLinesTest {
  @TempDir Path directory;

  /** Apostrophes stand for quotes. */
  private static String json(String... lines) {
    return String.join("\n", lines).replace('\'', '"') + "\n";
  }

  private Path write(String... lines) throws IOException {
    return Files.writeString(directory.resolve("in.jsonl"), json(lines));
  }

  @Test
  void recordsKeepTheirTextThroughTwoStages() throws IOException {
    String first =
        "{ 'u': {'id': 'a\\u00e9'}, 'ms': 1.250, 'big': 12345678901234567890123, 't': 1.6552818E9";
    String second = "{'t':1655281801000,'ms':'2','u.id':'b','tags':[{},null]";
    Path file = directory.resolve("in.gz");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      out.write(json("\uFEFF" + first + " }\r", "", second + "}").getBytes(StandardCharsets.UTF_8));
    }
    Run sample =
        Run.of(file, "sample --method chao --size 1 --key u.id --weight ms --time t --window 1d");
    String added =
        ",'inclusion_probability':1,'window_start':'2022-06-15T00:00:00Z','window_end':'2022-06-16T00:00:00Z'}";
    assertThat(sample.out()).isEqualTo(json(first + added, second + added));
    assertThat(sample.err()).isEqualTo("Selected 2 rows" + System.lineSeparator());

    Run again = sample.then(directory, "sample --rate 0.5 --seed 1");
    String halved = added.replace(":1,", ":0.5,");
    assertThat(again.out()).isIn(json(first + halved), json(second + halved));
    Run estimate = sample.then(directory, "estimate --sum MS --by u.id");
    assertThat(estimate.column("u.id")).containsExactly("aé", "b");
    assertThat(estimate.numbers("estimate")).containsExactly(1.25, 2.0);
  }

  @Test
  void wholeKeysGiveWhatTheyGiveInCsv() throws IOException {
    String csv =
        IntStream.range(0, 300)
            .mapToObj(k -> k % 60 + "," + k + "\n")
            .collect(Collectors.joining());
    Path table = Files.writeString(directory.resolve("in.csv"), "user,y\n" + csv);
    Path records = write(csv.replaceAll("(\\d+),(\\d+)", "{'user':$1,'y':$2}"));
    String command = "sample --keep-whole user --rate 0.3";
    assertThat(Run.of(records, command).then(directory, "estimate --sum y").out())
        .isEqualTo(Run.of(table, command).then(directory, "estimate --sum y").out());
  }

  @Test
  void aSampleOfNoRecordsCanBeRead() throws IOException {
    Run none = Run.of(write("{'n':1}"), "sample --rate 0");
    assertThat(none.out()).isEmpty();
    Run estimate = none.then(directory, "estimate --sum n");
    assertThat(estimate.out()).endsWith("\n0,-Infinity,Infinity,0\n");
    assertThat(estimate.err()).contains("is empty");
  }

  @Test
  void aFieldMayBeAbsentNullOrInAnArray() throws IOException {
    Path file =
        write(
            "{'inclusion_probability':0.5}",
            "{'a':[1,null],'inclusion_probability':0.5}",
            "{'a':[1,NaN],'inclusion_probability':0.5}",
            "{'a':[1,3],'inclusion_probability':0.5}");
    assertThat(Run.of(file, "estimate --sum a.1").failure(1)).contains("line 1", "--skip-missing");
    Run run = Run.of(file, "estimate --sum a.1 --skip-missing");
    assertThat(run.estimate()).isEqualTo(6);
    assertThat(run.err()).contains("left out 3 rows");
  }

  @Test
  void onlyStringsAreRespelled() throws IOException {
    String padding = "x".repeat(100_000);
    Path file =
        write(
            "{'p':'" + padding + "','a':{'n':'2.500'},'m':2.500}",
            "{'a':{'n':'0,5'},'m':'0,5'}",
            "{}");
    assertThat(Selection.of(file, "", index -> index != 1).out())
        .isEqualTo(
            json(
                "{'p':'" + padding + "','a':{'n':'2500'},'m':2.500,'inclusion_probability':0.5}",
                "{'inclusion_probability':0.5}"));
  }

  static Stream<Arguments> faults() {
    return Stream.of(
        Arguments.of("{'n':1", "line 2: the record is cut short"),
        Arguments.of("{'n':1,}", "line 2: not valid JSON near character 8"),
        Arguments.of("{'n':1}{'n':2}", "line 2: more follows the object"),
        Arguments.of("[1]", "line 2: the line is not a JSON object"),
        Arguments.of("{'n':1,'n':2}", "has this field twice"),
        Arguments.of("{'n':{'a':1}}", "name one, as in n.FIELD"),
        Arguments.of("{'n':true}", "'true' is not a finite number"),
        Arguments.of("{'n':1e999}", "'1e999' is not a finite number"),
        Arguments.of("{'n':1,'inclusion_probability':0.5}", "all or none must have it"),
        Arguments.of(nested(201), "line 2: the record is nested deeper than the limit of 200"),
        Arguments.of(
            ofLength(LineGauge.MAX_ROW_LENGTH + 1),
            "line 2: the line is longer than the limit of 4,000,000"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("faults")
  void namesTheFault(String line, String cause) throws IOException {
    assertThat(Run.of(write("{'n':1}", line), "estimate --count --upstream-rate n").failure(1))
        .contains(cause);
  }

  @Test
  void namesWhatIsWrongWithTheWholeFile() throws IOException {
    assertThat(Run.of(write("{", " 'n': 1", "}"), "sample --rate 1").failure(1)).contains("jq -c");
    assertThat(Run.of(write("// made by x", "{'n':1}"), "sample --rate 1").failure(1))
        .contains("line 1: not valid JSON");
    Path file = write("{'u':{'id':1}}");
    assertThat(Run.of(file, "sample --rate 1 --key id").failure(1))
        .contains("no record has the field 'id'; there are 'u', 'u.id'");
    assertThat(Run.of(file, "sample --rate 1 --header none").failure(1)).contains("is JSON Lines");
  }

  @Test
  void aRecordAtTheLimitsIsSampledAndEstimated() throws IOException {
    Run sample =
        Selection.of(write(ofLength(LineGauge.MAX_ROW_LENGTH), nested(200)), "", index -> true);
    assertThat(sample.then(directory, "estimate --sum n").estimate()).isEqualTo(4);
  }

  private static String nested(int depth) {
    return "{'n':1,'a':" + "[".repeat(depth - 1) + "]".repeat(depth - 1) + "}";
  }

  private static String ofLength(int length) {
    return "{'n':1,'a':'" + "x".repeat(length - 14) + "'}";
  }
}
