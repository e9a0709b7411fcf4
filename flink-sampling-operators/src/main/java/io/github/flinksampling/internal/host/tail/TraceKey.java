package io.github.flinksampling.internal.host.tail;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.consistent.WholeKeys;
import io.github.flinksampling.internal.runtime.SamplerInput;
import org.apache.flink.api.java.functions.KeySelector;

/**
 * Keys a span by a hash of its trace id, which is short, and needs no serializer for the id's type.
 * Two ids with one hash would be sampled as one trace, at true probabilities.
 */
final class TraceKey<IN, T> implements KeySelector<IN, Long> {
  /** Takes spans with a bad id to the operator, which can set them aside. */
  static final long INVALID = 0;

  private static final long serialVersionUID = 1L;

  private final WholeKeys hashes = new WholeKeys("tail");
  private final long ofEmptyId = hashes.hashOf("");
  private final SamplerInput<IN, T> input;
  private final KeySelector<? super T, ?> traceId;

  TraceKey(SamplerInput<IN, T> input, KeySelector<? super T, ?> traceId) {
    this.input = input;
    this.traceId = traceId;
  }

  @Override
  public Long getKey(IN span) throws Exception {
    try {
      return checked(span);
    } catch (InvalidValueException e) {
      return INVALID;
    }
  }

  long checked(IN span) throws Exception {
    Object id = traceId.getKey(input.recordOf(span));
    long hash = id == null ? ofEmptyId : hashes.hashOf(id);
    if (hash == ofEmptyId) {
      throw new InvalidValueException("A span's trace id must not be null or empty");
    }
    return hash;
  }
}
