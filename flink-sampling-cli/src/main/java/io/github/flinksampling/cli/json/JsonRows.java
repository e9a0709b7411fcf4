package io.github.flinksampling.cli.json;

import com.fasterxml.jackson.core.JsonToken;
import io.github.flinksampling.cli.csv.Row;
import io.github.flinksampling.cli.csv.Rows;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Streams records as rows whose columns are some of their fields. One that is absent is empty. */
final class JsonRows implements Rows {
  private final JsonLines lines;
  private final Map<String, Integer> columns = new HashMap<>();
  private final Set<String> forbidden;

  /** The {@code forbidden} fields would make a sample of a file whose first record is none. */
  JsonRows(JsonLines lines, List<String> paths, Set<String> forbidden) {
    this.lines = lines;
    this.forbidden = forbidden;
    paths.forEach(path -> columns.put(path, columns.size()));
  }

  @Override
  public @Nullable Row next() {
    JsonLine line = lines.next();
    if (line == null) {
      return null;
    }
    JsonRow row = new JsonRow(line, columns.size());
    line.visit(
        (path, value) -> {
          Integer column = columns.get(path);
          if (column == null) {
            if (forbidden.contains(path)) {
              throw line.error(path, "the first record lacks this field; all or none must have it");
            }
            return;
          }
          JsonToken token = value.currentToken();
          if (row.tokens[column] != null) {
            throw line.error(path, "the record has this field twice");
          }
          if (token.isStructStart()) {
            String inner = token == JsonToken.START_ARRAY ? ".0" : ".FIELD";
            throw line.error(path, "holds several values; name one, as in " + path + inner);
          }
          row.tokens[column] = token;
          row.texts[column] = token == JsonToken.VALUE_NULL ? "" : Row.strip(value.getText());
        });
    return row;
  }

  @Override
  public double fractionRead() {
    return lines.fractionRead();
  }

  @Override
  public void close() {
    lines.close();
  }

  private static final class JsonRow implements Row {
    private final JsonLine line;
    private final String[] texts;
    private final @Nullable JsonToken[] tokens;

    JsonRow(JsonLine line, int columns) {
      this.line = line;
      this.texts = new String[columns];
      this.tokens = new JsonToken[columns];
      Arrays.fill(texts, "");
    }

    @Override
    public long line() {
      return line.number();
    }

    @Override
    public List<String> cells() {
      return List.of(line.text());
    }

    @Override
    public String text(int column) {
      return texts[column];
    }

    @Override
    public boolean isTypedNumber(int column) {
      JsonToken token = tokens[column];
      // NaN and Infinity come as numbers too.
      return token != null
          && token.isNumeric()
          && Character.isDigit(texts[column].charAt(texts[column].length() - 1));
    }
  }
}
