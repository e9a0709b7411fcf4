package io.github.flinksampling.cli.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvFileTest {
  private static final String CLEAN = "city,miles,note\nZürich,12,a b\nKöln,7,€\n";
  private static final List<List<String>> TABLE =
      List.of(
          List.of("city", "miles", "note"),
          List.of("Zürich", "12", "a b"),
          List.of("Köln", "7", "€"));

  @TempDir Path directory;

  static Stream<String> savedForms() {
    return Stream.of(
        CLEAN,
        CLEAN.strip(),
        "\uFEFF" + CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace('\n', '\r'),
        CLEAN.replace(',', ';'),
        CLEAN.replace(',', '\t'),
        CLEAN.replace(',', '|'),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("\n", "\n\n , ,\n"),
        CLEAN.replaceAll("[^,\n]+", "\"$0\"").replace(',', ';'),
        CLEAN + "\u001A",
        "sep=;\n" + CLEAN.replace(',', ';'),
        "Miles\n" + CLEAN,
        "Trips of 2001,,\n,,\n" + CLEAN,
        "Trips, by city\n\n" + CLEAN,
        "Trips; all of them\n" + CLEAN);
  }

  @ParameterizedTest
  @MethodSource("savedForms")
  void readsTheCleanTable(String text) throws IOException {
    assertThat(table(utf8(text))).isEqualTo(TABLE);
    assertThat(table(utf8(text), "MILES")).isEqualTo(TABLE);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "UTF-16",
        "x-UTF-16LE-BOM",
        "UTF-16LE",
        "UTF-16BE",
        "X-UTF-32LE-BOM",
        "windows-1252"
      })
  void readsOtherEncodingsPlainAndCompressed(String charset) throws IOException {
    byte[] bytes = CLEAN.getBytes(Charset.forName(charset));
    assertThat(table(bytes)).isEqualTo(TABLE);
    assertThat(table(gzip(bytes))).isEqualTo(TABLE);
  }

  @Test
  void findsWindows1252FarDownAndSaysSo() throws IOException {
    byte[] bytes = ("a,b\n" + "x,1\n".repeat(50_000) + "é,2\n").getBytes(Encoding.WINDOWS_1252);
    assertThat(table(bytes)).last().isEqualTo(List.of("é", "2"));
    assertThat(inspect(bytes).assumptions()).singleElement().asString().contains("Windows-1252");
  }

  @Test
  void keepsCellsAsTheyWere() throws IOException {
    List<String> cells = List.of(" padded ", "007", "=1+1", "a\r\nb", "say \"hi\"", "1,5", "", "#");
    assertThat(table(utf8("a,b,c,d,e,f,g,h\n" + CsvOutput.format(cells)))).last().isEqualTo(cells);
  }

  @Test
  void tellsDecimalCommasFromDelimiters() throws IOException {
    assertThat(table(utf8("kg, net;id\n1,5;a\n2,5;b\n"))).last().isEqualTo(List.of("2,5", "b"));
    assertThat(table(utf8("kg\n1,5\n2,5\n")))
        .containsExactly(List.of("kg"), List.of("1,5"), List.of("2,5"));
  }

  @Test
  void tellsWhetherPointsMaySetOffThousands() throws IOException {
    assertThat(inspect(utf8("a;b\nx;1.234\n")).mayGroupByPoints()).isTrue();
    assertThat(inspect(utf8("a;b\nx;1.23\n")).mayGroupByPoints()).isFalse();
    assertThat(inspect(utf8("a,b\nx,1.234\n")).mayGroupByPoints()).isFalse();
  }

  @Test
  void headerMayHoldYearsOrAnUnnamedIndex() throws IOException {
    assertThat(inspect(utf8("Sales\nland,2001\nA,5\nB,6\n")).columns())
        .containsExactly("land", "2001");
    assertThat(inspect(utf8(",x\n0,5\n1,6\n")).columns()).containsExactly("", "x");
  }

  @Test
  void prefersTheExactNameAndRefusesATie() throws IOException {
    CsvFile file = inspect(utf8("Id,ID, Air Miles\n1,2,3\n"));
    assertThat(file.indexOf("ID")).isEqualTo(1);
    assertThat(file.indexOf("air_miles")).isEqualTo(2);
    assertThatThrownBy(() -> file.indexOf("id")).hasMessageContaining("2 columns have this name");
    assertThatThrownBy(() -> file.indexOf("km"))
        .hasMessage(
            "in.csv, line 1, column 'km': no such column; the header has 'Id', 'ID', ' Air Miles'");
  }

  static Stream<Arguments> faults() throws IOException {
    byte[] compressed = gzip(utf8(CLEAN));
    byte[] mixed = utf8("a,b\né,é\n1,?\n");
    mixed[mixed.length - 2] = (byte) 0xE9;
    return Stream.of(
        Arguments.of(utf8("\n \n"), "in.csv: the file is empty"),
        Arguments.of(utf8("a,b\n\"x\r\ny\",1\n\n2\n"), "line 5, column 'b': the cell is missing"),
        Arguments.of(
            utf8("a,b\n1,2,3,4\n5,6,7,8\n"), "line 2: the row has 4 cells and the header 2"),
        Arguments.of(utf8("a,b\n1,2\n3,\"x\n4,5\n"), "line 3: a quoted cell is not closed"),
        Arguments.of(utf8("a,b\n1,2\n\uFEFFa,b\n3,4\n"), "line 3: the row repeats the header"),
        Arguments.of(mixed, "line 3, column 'b'"),
        Arguments.of(
            "a,b\nМосква,1\n".getBytes(Charset.forName("windows-1251")), "save the file as UTF-8"),
        Arguments.of(new byte[] {'P', 'K', 3, 4, 20, 0, 0, 0, 8, 0}, "not a text file"),
        Arguments.of(Arrays.copyOf(compressed, compressed.length - 12), "cut short"));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void namesTheFault(byte[] bytes, String message) {
    assertThatThrownBy(() -> table(bytes))
        .isInstanceOf(FileException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aReplacementCharacterIsUtf8() throws IOException {
    assertThat(table(utf8("a,b\n\uFFFD,1\n"))).last().isEqualTo(List.of("\uFFFD", "1"));
  }

  @Test
  void limitsTheLengthOfARow() throws IOException {
    String longest = "1," + "x".repeat(RowParser.MAX_ROW_LENGTH - 2);
    assertThat(table(utf8("a,b\n" + longest + "\n" + longest))).hasSize(3);
    for (String tooLong : List.of(longest + "x", "\"" + longest + longest)) {
      assertThatThrownBy(() -> table(utf8("a,b\n" + tooLong)))
          .hasMessageContaining("line 2: the row is longer than the limit of 4,000,000");
    }
  }

  private CsvFile inspect(byte[] bytes, String... expected) throws IOException {
    return CsvFile.inspect(
        Files.write(directory.resolve("in.csv"), bytes), "in.csv", List.of(expected));
  }

  private List<List<String>> table(byte[] bytes, String... expected) throws IOException {
    CsvFile file = inspect(bytes, expected);
    List<List<String>> table = new ArrayList<>(List.of(file.columns()));
    try (CsvReader reader = file.read()) {
      for (CsvRow row = reader.next(); row != null; row = reader.next()) {
        table.add(row.cells());
      }
    }
    return table;
  }

  private static byte[] utf8(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream compressed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(compressed)) {
      out.write(bytes);
    }
    return compressed.toByteArray();
  }
}
