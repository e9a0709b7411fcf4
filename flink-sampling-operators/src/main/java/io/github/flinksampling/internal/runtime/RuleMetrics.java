package io.github.flinksampling.internal.runtime;

import io.github.flinksampling.core.internal.Internal;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.flink.metrics.Counter;
import org.jspecify.annotations.Nullable;

/**
 * The counters of each rule, in the group "sampling.rule.NAME". Flink cannot remove a metric, so
 * only so many names get their own in a subtask's life.
 */
@Internal
public final class RuleMetrics {
  public static final int MOST_NAMES = 200;
  private static final String OTHERS = "_others";

  /** Reporters give a meaning to dots, commas, quotes and more. */
  private static final Pattern UNSAFE = Pattern.compile("[^A-Za-z0-9_-]");

  private final SamplingMetrics metrics;
  private final Map<String, Counters> byRule = new HashMap<>();
  private final Set<String> groups = new HashSet<>(Set.of(OTHERS));
  private @Nullable Counters others;

  public RuleMetrics(SamplingMetrics metrics) {
    this.metrics = metrics;
  }

  /** Reported from the first call on. */
  public Counters of(String rule) {
    if (byRule.size() < MOST_NAMES || byRule.containsKey(rule)) {
      return byRule.computeIfAbsent(rule, name -> new Counters(metrics, newGroup(name)));
    }
    if (others == null) {
      others = new Counters(metrics, OTHERS);
    }
    return others;
  }

  private String newGroup(String rule) {
    String safe = UNSAFE.matcher(rule).replaceAll("_");
    String group = safe;
    for (int number = 2; !groups.add(group); number++) {
      group = safe + "_" + number;
    }
    return group;
  }

  /** Those of one rule. */
  public static final class Counters {
    public final Counter seen;
    public final Counter selected;

    private Counters(SamplingMetrics metrics, String group) {
      seen = metrics.counter(group, SamplingMetrics.SEEN);
      selected = metrics.counter(group, SamplingMetrics.SELECTED);
    }
  }
}
