package io.github.flinksampling.examples.kafka;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** A Kafka record's key, value and headers, which are passed on unread. */
@SuppressWarnings("ArrayRecordComponent") // Messages are never compared, and nothing changes them.
public record Message(byte @Nullable [] key, byte @Nullable [] value, Header[] headers) {
  /** What the decoder puts in the place of bytes that are not UTF-8. */
  private static final char NOT_TEXT = 0xFFFD;

  /** A message may have several of one name. */
  public record Header(String name, byte @Nullable [] value) {}

  public Message(byte @Nullable [] key, byte @Nullable [] value) {
    this(key, value, new Header[0]);
  }

  /**
   * The key as text, or if it is none, that mark and its bytes in hexadecimal. Messages without a
   * key form one group.
   */
  String group() {
    String text = key == null ? "" : new String(key, StandardCharsets.UTF_8);
    return text.indexOf(NOT_TEXT) < 0 ? text : NOT_TEXT + HexFormat.of().formatHex(key);
  }
}
