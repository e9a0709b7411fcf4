package io.github.flinksampling.cli.csv;

import java.nio.charset.StandardCharsets;
import java.util.List;

/** Names the formats that are not read, by their first bytes, and says what to do with each. */
final class BinaryFormats {
  private static final String EXPORT = "export it as CSV or JSON Lines";

  private record Format(int offset, String magic, String name, String cure) {}

  private static final List<Format> FORMATS =
      List.of(
          new Format(0, "PAR1", "Parquet", EXPORT + ", with DuckDB or pandas for instance"),
          new Format(0, "ORC", "ORC", EXPORT),
          new Format(0, "Obj\1", "Avro", EXPORT + ", as avro-tools tojson does"),
          new Format(0, "ARROW1", "Arrow", EXPORT),
          new Format(0, "SQLite format 3", "an SQLite database", EXPORT),
          new Format(0, "\211HDF", "HDF5", EXPORT),
          new Format(0, "%PDF-", "PDF", "get the table as CSV"),
          new Format(0, "\320\317\21\340", "an Excel workbook", "save it as CSV"),
          new Format(0, "PK\3\4", "a workbook or a zip archive", "save it as CSV, or unzip it"),
          new Format(0, "7z\274\257", "a 7z archive", "unpack it"),
          new Format(257, "ustar", "a tar archive", "unpack it"),
          new Format(0, "\377\6\0\0sNaPpY", "Snappy", "decompress it"),
          compressed("(\265/\375", "zstd"),
          compressed("P*M\30", "zstd"),
          compressed("BZh", "bzip2"),
          compressed("\3757zXZ", "xz"),
          compressed("\4\"M\30", "lz4"));

  private BinaryFormats() {}

  /** Refuses a file that starts like one of the formats. A header may start with ORC too. */
  static void refuse(byte[] start, String file) {
    String bytes = new String(start, StandardCharsets.ISO_8859_1);
    boolean binary = bytes.chars().anyMatch(c -> c < '\t' || (c > '\r' && c < 0x1A));
    for (Format format : FORMATS) {
      if (bytes.startsWith(format.magic(), format.offset())
          && (binary || format.magic().chars().anyMatch(c -> c > 127))) {
        throw new FileException(
            file, "not a text file but " + format.name() + "; " + format.cure());
      }
    }
  }

  private static Format compressed(String magic, String tool) {
    return new Format(0, magic, tool, "pipe it from " + tool + " -dc into --input /dev/stdin");
  }
}
