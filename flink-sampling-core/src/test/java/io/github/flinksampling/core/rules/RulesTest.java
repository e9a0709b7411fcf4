package io.github.flinksampling.core.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.testing.AlteredWords;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RulesTest {
  private static final Duration MINUTE = Duration.ofMinutes(1);
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Dimensions<String> BY =
      Dimensions.of("status", (String text) -> text).and("path", text -> text);
  private static final Rules EVERY_KIND =
      Rules.of(
          Rule.named("errors").where("status", "500", "503").keepAllUpTo(100, MINUTE),
          Rule.named("incident 7 é")
              .wherePrefix("path", "/pay")
              .whereRange("status", 200, Double.POSITIVE_INFINITY)
              .until(Instant.parse("2030-01-31T18:00:00Z"))
              .keepAll(),
          Rule.named("health").whereRange("status", -1.5, 300).atRate(0.0001),
          Rule.named("rest").withinBudget(1000, MINUTE));

  @Test
  void anOrdinaryMapperWritesAndReadsThem() throws Exception {
    Rules read = JSON.readValue(JSON.writeValueAsString(EVERY_KIND), Rules.class);

    assertThat(read).isEqualTo(EVERY_KIND).hasSameHashCodeAs(EVERY_KIND);
    assertThat(RuleWords.of(read)).isEqualTo(RuleWords.of(EVERY_KIND));
    read.rules[0].where[0].oneOf[1] = "504";
    assertThat(read).isNotEqualTo(EVERY_KIND);
  }

  @Test
  void aFileNeedsOnlyTheFieldsThatItUses() throws Exception {
    String file =
        """
        {"rules": [
          {"name": "errors", "where": [{"dimension": "status", "oneOf": [500, "503"]}], "rate": 1},
          {"name": "rest", "budget": 1000, "period": "PT1M"}]}""";

    assertThat(JSON.readValue(file, Rules.class))
        .isEqualTo(
            Rules.of(
                Rule.named("errors").where("status", "500", "503").keepAll(),
                Rule.named("rest").withinBudget(1000, MINUTE)));
  }

  /** The mapper must not throw, or a bad set would fail the job that reads it. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          null | number of rules must be between 1 and 10000, but was 0
          [] | number of rules
          [null] | A rule is null
          [{'rate':1}] | name must be 1 to 100
          [{'name':null,'rate':1}] | name must be 1 to 100
          [{'name':'a\\nWARN b','rate':1}] | but was 'a?WARN b'
          [{'name':'a','rate':1},{'name':'a','rate':1}] | Two rules are named 'a'
          [{'name':'a'}] | Rule 'a': It needs exactly one of
          [{'name':'a','rate':1,'cap':5}] | exactly one of
          [{'name':'a','rate':10}] | rate must be between 0 and 1, but was 10.0
          [{'name':'a','rate':'NaN'}] | but was NaN
          [{'name':'a','rate':1,'period':'PT1M'}] | has no 'period'
          [{'name':'a','budget':0,'period':'PT1M'}] | budget must be between 1
          [{'name':'a','cap':-1,'period':'PT1M'}] | cap must be between 1
          [{'name':'a','budget':5}] | period must be like PT30S
          [{'name':'a','budget':5,'period':'1m'}] | but was '1m'
          [{'name':'a','budget':5,'period':'PT0S'}] | between 1 ms
          [{'name':'a','rate':1,'until':'2030-01-31T18:00:00'}] | end time must be like
          [{'name':'a','rate':1,'until':'+999999999-01-01T00:00:00Z'}] | end time must be like
          [{'name':'a','rate':1,'where':null}] | 'where' is null
          [{'name':'a','rate':1,'where':[null]}] | no 'dimension'
          [{'name':'a','rate':1,'where':[{'dimension':'path'}]}] | exactly one of 'oneOf'
          [{'name':'a','rate':1,'where':[{'dimension':'path','prefix':'/','below':1}]}] | exactly one
          [{'name':'a','rate':1,'where':[{'dimension':'path','oneOf':[]}]}] | number of values
          [{'name':'a','rate':1,'where':[{'dimension':'path','oneOf':[null]}]}] | is null
          [{'name':'a','rate':1,'where':[{'dimension':'path','atLeast':2,'below':2}]}] | No number
          [{'name':'a','rate':1,'where':[{'dimension':'Path','prefix':'/'}]}] | 'Path'. The job has [status, path]
          """)
  void aBadSetIsReadAndThenRefusedWithItsReason(String rules, String reason) throws Exception {
    Rules read = JSON.readValue("{\"rules\":" + rules.replace('\'', '"') + "}", Rules.class);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> read.check(BY))
        .withMessageContaining(reason);
  }

  @Test
  void codeIsRefusedWhereItIsWritten() {
    assertThatIllegalArgumentException().isThrownBy(() -> Rule.named("a").atRate(1.5));
    assertThatIllegalArgumentException().isThrownBy(() -> Rule.named("a").where("path").keepAll());
    assertThatIllegalArgumentException().isThrownBy(Rules::of);
  }

  @Test
  void theirNumberAndSizeAreLimited() {
    Rule[] many = new Rule[10_001];
    Arrays.setAll(many, i -> Rule.named("r" + i).keepAll());
    Rule.Builder sixteen = Rule.named("a");
    for (int i = 0; i < 16; i++) {
      sixteen = sixteen.wherePrefix("path", "/");
    }
    Rule.Builder seventeen = sixteen.wherePrefix("path", "/");

    Rules.of(Arrays.copyOf(many, 10_000)).check(BY);
    Rules.of(sixteen.keepAll()).check(BY);
    Rules.of(Rule.named("a").where("path", "x".repeat(999_995)).keepAll()).check(BY);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Rules.of(many))
        .withMessageContaining("10000");
    assertThatIllegalArgumentException().isThrownBy(seventeen::keepAll).withMessageContaining("16");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Rules.of(Rule.named("a").where("path", "x".repeat(999_996)).keepAll()))
        .withMessageContaining("1000000");
  }

  @Test
  void theirWordsAreReadBackOrRefused() {
    long[] words = RuleWords.of(EVERY_KIND);
    assertThat(RuleWords.read(words)).isEqualTo(EVERY_KIND);

    Random random = new Random(1);
    for (int i = 0; i < 5_000; i++) {
      long[] altered = AlteredWords.of(words, random);
      AlteredWords.assertValidOrRefused(() -> RuleChecks.check(RuleWords.read(altered)));
    }
  }
}
