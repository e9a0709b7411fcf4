package io.github.flinksampling.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;

/** A random table, both as a clean file and as some program might have saved it. */
final class WrittenTable {
  private static final List<String> GROUPS = List.of("Köln", "a b", "x,y", "p;q", "Zoë|Z", "plain");
  private static final List<String> NOTES =
      List.of(
          "",
          "ok",
          "\"open",
          "12\"",
          "\"so\" it is",
          "a,b;c",
          "#1",
          "1.234",
          "two\nlines",
          "a\tb",
          "\\");
  private static final List<String> TIMES =
      List.of(
          "yyyy-MM-dd'T'HH:mm:ssXXX",
          "dd/MM/yyyy HH:mm",
          "M/d/yyyy h:mm a",
          "dd.MM.yyyy HH:mm",
          "dd/MMM/yyyy:HH:mm:ss Z",
          "EEE MMM ppd HH:mm:ss yyyy",
          "yyyyMMddHH",
          "yyyyMMddHHmm",
          "seconds",
          "millis",
          "micros",
          "nanos");

  record Delivery(String group, BigDecimal value, Instant time, String note) {}

  final List<Delivery> records = new ArrayList<>();

  private final Random random;
  private final boolean json;
  private final boolean decimalComma;
  private final String thousands;
  private final String timeFormat;
  private final String delimiter;
  private final boolean quotesNothing;
  private final boolean quotesAll;
  private final boolean accounting;
  private final String preamble;
  private final Charset charset;

  WrittenTable(long seed) {
    random = new Random(seed);
    json = random.nextInt(4) == 0;
    decimalComma = random.nextBoolean();
    String mark = decimalComma ? "." : ",";
    thousands = pick(List.of("", mark, mark, " "));
    timeFormat = pick(TIMES);
    delimiter = pick(List.of(",", ";", "\t", "|"));
    quotesNothing = !json && delimiter.equals("\t") && random.nextBoolean();
    quotesAll = random.nextInt(4) == 0;
    accounting = random.nextInt(4) == 0;
    preamble = json ? "" : pick(List.of("", "", "Deliveries\n\n", "#a,b,c,d\n#e;f;g;h\n"));
    charset = Charset.forName(pick(List.of("UTF-8", "UTF-8", "UTF-16", "windows-1252", "GB18030")));
    int scale = pick(List.of(0, 0, 2, 3, 3));
    for (int row = random.nextInt(1, 25); row > 0; row--) {
      int digits = random.nextInt(12) == 0 ? pick(List.of(2, 8)) : random.nextInt(4, 7);
      long unscaled =
          random.nextLong((long) Math.pow(10, digits)) * (random.nextInt(5) == 0 ? -1 : 1);
      Instant time =
          Instant.parse("2022-03-01T00:00:00Z").plusSeconds(3600L * random.nextInt(14 * 24));
      String note = pick(NOTES);
      note = quotesNothing ? note.replaceAll("[\n\t]", " ") : note;
      records.add(new Delivery(pick(GROUPS), BigDecimal.valueOf(unscaled, scale), time, note));
    }
  }

  Path writeClean(Path file) throws IOException {
    StringBuilder text = new StringBuilder("g,note,y,t\n");
    for (Delivery record : records) {
      String y = record.value().setScale(4).toPlainString();
      text.append(
          quoted(record.group())
              + ","
              + quoted(record.note())
              + ","
              + y
              + ","
              + record.time()
              + "\n");
    }
    return Files.writeString(file, text);
  }

  Path write(Path file) throws IOException {
    String end = pick(List.of("\n", "\r\n"));
    StringBuilder text = new StringBuilder(preamble);
    text.append(json ? "" : line(List.of("g", "note", "y", "t")) + end);
    boolean typed = json && random.nextBoolean();
    for (Delivery record : records) {
      List<String> cells =
          List.of(record.group(), record.note(), number(record.value()), time(record.time()));
      text.append(
          json ? object(cells, typed ? record.value().toPlainString() : null) : line(cells));
      text.append(end);
    }
    OutputStream plain = Files.newOutputStream(file);
    try (OutputStream out = random.nextInt(4) == 0 ? new GZIPOutputStream(plain) : plain) {
      out.write(text.toString().getBytes(charset));
    }
    return file;
  }

  /** What a user who knows the file would give for each option that a message names. */
  String optionsNamedIn(String message) {
    String time =
        timeFormat.startsWith("dd/MM/")
            ? "day-first"
            : timeFormat.startsWith("M/") ? "month-first" : timeFormat;
    return Map.of(
            "--decimal",
            decimalComma ? "comma" : "point",
            "--encoding",
            charset.name(),
            "--quotes",
            quotesNothing ? "none" : "double",
            "--time-format",
            time)
        .entrySet()
        .stream()
        .filter(option -> message.contains(option.getKey()))
        .map(option -> " " + option.getKey() + " " + option.getValue())
        .sorted()
        .collect(Collectors.joining());
  }

  /**
   * Whether the numbers could be read in no way but as a guess that is wrong: the one mark is for
   * thousands, the delimiter suggests decimals, and no cell shows otherwise.
   */
  boolean hasMisleadingNumbers() {
    boolean suggestsComma = !json && delimiter.equals(";");
    return decimalComma != suggestsComma
        && records.stream()
            .map(record -> number(record.value()).replaceAll("[-$()]", ""))
            .allMatch(
                cell ->
                    cell.matches(
                        "[\\d ]+|[1-9]\\d{0,2}[" + (suggestsComma ? "," : ".") + "]\\d{3}"));
  }

  private String number(BigDecimal value) {
    String[] parts = value.abs().toPlainString().split("\\.");
    String digits =
        parts[0].replaceAll("(?<=\\d)(?=(\\d{3})+$)", thousands)
            + (parts.length == 1 ? "" : (decimalComma ? "," : ".") + parts[1]);
    if (accounting) {
      return value.signum() < 0 ? "($" + digits + ")" : "$" + digits;
    }
    return (value.signum() < 0 ? "-" : "") + digits;
  }

  private String time(Instant time) {
    int unit = List.of("seconds", "millis", "micros", "nanos").indexOf(timeFormat);
    return unit >= 0
        ? time.getEpochSecond() + "000".repeat(unit)
        : DateTimeFormatter.ofPattern(timeFormat, Locale.US).format(time.atZone(ZoneOffset.UTC));
  }

  private String line(List<String> cells) {
    return cells.stream()
        .map(cell -> needsQuotes(cell) ? quoted(cell) : cell)
        .collect(Collectors.joining(delimiter));
  }

  private boolean needsQuotes(String cell) {
    return !quotesNothing
        && (quotesAll || Stream.of(delimiter, "\"", "\n").anyMatch(cell::contains));
  }

  private static String object(List<String> cells, String typedValue) {
    List<String> strings =
        cells.stream()
            .map(
                cell ->
                    cell.replaceAll("[\\\\\"]", "\\\\$0").replace("\n", "\\n").replace("\t", "\\t"))
            .map(cell -> '"' + cell + '"')
            .toList();
    return "{\"g\":%s, \"more\":{\"note\":%s}, \"y\":%s, \"t\":%s}"
        .formatted(
            strings.get(0),
            strings.get(1),
            typedValue == null ? strings.get(2) : typedValue,
            strings.get(3));
  }

  private static String quoted(String cell) {
    return '"' + cell.replace("\"", "\"\"") + '"';
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
