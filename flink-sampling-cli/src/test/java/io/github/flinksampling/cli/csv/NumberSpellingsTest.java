package io.github.flinksampling.cli.csv;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;

class NumberSpellingsTest {
  /** A plus sign sends a number through the patterns. */
  @Property(seed = "1", tries = 5000)
  void theShortCutsAgreeWithThePatterns(
      @ForAll @Chars({'0', '1', '2', '5', '9', '.', ','}) @StringLength(min = 1, max = 8)
          String text) {
    assertThat(NumberSpellings.parse(text)).isEqualTo(NumberSpellings.parse("+" + text));
  }
}
