package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.internal.Words;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.LongStream;

/** The states of rules: their number, then each one's name, number of words, and words. */
final class NamedWords {
  private NamedWords() {}

  /** Leaves out those that have no words. */
  static long[] write(Map<String, long[]> states, LongStream.Builder out) {
    out.add(states.values().stream().filter(words -> words.length > 0).count());
    states.forEach(
        (name, words) -> {
          if (words.length > 0) {
            Words.addText(name, out).add(words.length);
            Arrays.stream(words).forEach(out);
          }
        });
    return out.build().toArray();
  }

  /** Reads to the end of the words. */
  static Map<String, long[]> read(Words words) {
    Map<String, long[]> states = new LinkedHashMap<>();
    for (int left = words.nextInt("the number of rules", 0, Integer.MAX_VALUE); left > 0; left--) {
      String name = words.nextText();
      int length = words.nextInt("the number of a rule's words", 1, Integer.MAX_VALUE);
      LongStream.Builder state = LongStream.builder();
      for (int i = 0; i < length; i++) {
        state.add(words.nextWord());
      }
      states.put(name, state.build().toArray());
    }
    words.end();
    return states;
  }
}
