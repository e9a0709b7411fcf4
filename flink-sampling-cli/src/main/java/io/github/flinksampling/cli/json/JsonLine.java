package io.github.flinksampling.cli.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.github.flinksampling.cli.csv.FileException;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * One line of JSON Lines. It is edited in place, so that all else keeps its text and order.
 *
 * @param file what messages call the file
 * @param number from 1
 */
record JsonLine(String file, long number, String text) {
  static final int MAX_DEPTH = 200;

  /** Longer paths are not followed: one long name above many values would take quadratic time. */
  static final int MAX_PATH_LENGTH = 1_000;

  private static final String ONE_PER_LINE =
      "; JSON Lines has one whole object on each line, as jq -c writes them";

  private static final JsonFactory JSON =
      JsonFactory.builder()
          // Python writes NaN for a missing number.
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(MAX_DEPTH)
                  // The limit on the line covers these.
                  .maxNameLength(Integer.MAX_VALUE)
                  .maxNumberLength(Integer.MAX_VALUE)
                  .build())
          .build();

  /** Sees a value under its dotted path, with the parser at its first token. */
  interface Visitor {
    void visit(String path, JsonParser value) throws IOException;
  }

  /** Gives the JSON that replaces a number, string, boolean or null; or null to keep it. */
  interface Editor {
    @Nullable String edit(String path, JsonParser value) throws IOException;
  }

  static String quote(String text) {
    return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
  }

  /**
   * Visits every value in the order of the text.
   *
   * @throws FileException unless the line is one object within the limits
   */
  void visit(Visitor visitor) {
    try (JsonParser parser = JSON.createParser(text.toCharArray())) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        throw error("the line is not a JSON object" + ONE_PER_LINE);
      }
      visitMembers(parser, "", visitor);
      if (parser.nextToken() != null) {
        throw error("more follows the object" + ONE_PER_LINE);
      }
    } catch (StreamConstraintsException e) {
      throw error("the record is nested deeper than the limit of " + MAX_DEPTH + " levels");
    } catch (JsonProcessingException e) {
      int column = e.getLocation() == null ? 0 : e.getLocation().getColumnNr();
      if (e instanceof JsonEOFException || column > text.length()) {
        throw error("the record is cut short" + ONE_PER_LINE);
      }
      String cause = e.getOriginalMessage().replaceFirst("(?s)(: | \\(for ).*", "");
      throw error("not valid JSON near character " + column + ": " + cause);
    } catch (IOException e) {
      throw new FileException(file, e);
    }
  }

  String edit(Editor editor) {
    StringBuilder edited = new StringBuilder();
    int[] copied = {0};
    visit(
        (path, value) -> {
          String replacement =
              value.currentToken().isScalarValue() ? editor.edit(path, value) : null;
          if (replacement != null) {
            int start = (int) value.currentTokenLocation().getCharOffset();
            edited.append(text, copied[0], start).append(replacement);
            value.finishToken();
            copied[0] = (int) value.currentLocation().getCharOffset();
          }
        });
    return copied[0] == 0 ? text : edited.append(text, copied[0], text.length()).toString();
  }

  FileException error(String cause) {
    return new FileException(file, number, cause);
  }

  FileException error(String path, String cause) {
    return new FileException(file, number, path, cause);
  }

  private static void visitMembers(JsonParser parser, String prefix, Visitor visitor)
      throws IOException {
    boolean array = parser.currentToken() == JsonToken.START_ARRAY;
    for (int index = 0; !parser.nextValue().isStructEnd(); index++) {
      String name = array ? Integer.toString(index) : parser.currentName();
      if (prefix.length() + name.length() > MAX_PATH_LENGTH) {
        parser.skipChildren();
        continue;
      }
      String path = prefix.isEmpty() ? name : prefix + name;
      visitor.visit(path, parser);
      if (parser.currentToken().isStructStart()) {
        visitMembers(parser, path + ".", visitor);
      }
    }
  }
}
