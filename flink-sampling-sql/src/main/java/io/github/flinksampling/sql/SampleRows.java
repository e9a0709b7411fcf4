package io.github.flinksampling.sql;

import io.github.flinksampling.core.immediate.ImmediateMethod;
import io.github.flinksampling.core.immediate.SamplersPerKey;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Initializer;
import org.apache.flink.table.catalog.DataTypeFactory;
import org.apache.flink.table.functions.FunctionContext;
import org.apache.flink.table.types.inference.TypeInference;
import org.jspecify.annotations.Nullable;

/**
 * {@code FROM t, LATERAL TABLE(SAMPLE_ROWS(key, probability))}: a share of the rows, with no
 * shuffle. Use it by default, in place of {@code WHERE RAND() < p}, with the key that you will
 * group by. Immediate decision sampling (IDS) spreads the sample evenly over each key's rows within
 * each subtask. Selected rows gain {@code inclusion_probability}.
 *
 * <p>A subtask remembers at least its 100,000 latest keys, and nothing is checkpointed: a key that
 * starts afresh keeps exact probabilities. Refuses a call without a column, updating input, and a
 * probability outside 0 to 1. A row whose probability is NULL is not selected.
 *
 * @since 0.2.0
 */
public final class SampleRows extends RowSampler {
  static final String NAME = "SAMPLE_ROWS";
  private static final long serialVersionUID = 1L;

  private transient SamplersPerKey samplers;
  private transient ProbabilityArgument probabilities;

  /** Flink calls this when the function is registered or used. */
  public SampleRows() {}

  @Override
  String name() {
    return NAME;
  }

  @Override
  public TypeInference getTypeInference(DataTypeFactory typeFactory) {
    return inference(
        call -> ProbabilityArgument.check(call, 1), 2, "key <ANY>", "probability <NUMERIC>");
  }

  @Initializer
  @Override
  public void open(FunctionContext context) {
    start(Generator.randomSeed());
  }

  @Initializer
  void start(long seed) {
    samplers =
        new SamplersPerKey(ImmediateMethod.IDS, SamplersPerKey.DEFAULT_KEYS, seed, keys -> {});
    probabilities = new ProbabilityArgument(NAME);
  }

  /** Decides on one row. */
  public void eval(@Nullable Object key, @Nullable Number probability) {
    checkInput();
    double chance = probabilities.read(probability);
    if (samplers.offer(KeyHashes.of(key), chance)) {
      select(chance);
    }
  }
}
