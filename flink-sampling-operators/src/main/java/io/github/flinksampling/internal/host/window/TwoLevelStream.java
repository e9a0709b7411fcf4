package io.github.flinksampling.internal.host.window;

import java.nio.charset.StandardCharsets;
import java.util.UUID;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;

/**
 * The second level of a two-level sampler, which passes its uid on to the first. Users never see
 * the first, and a job that forbids generated uids would be refused for it.
 */
final class TwoLevelStream<R> extends SingleOutputStreamOperator<R> {
  /** Ends the first level's uid, so savepoints depend on it. */
  static final String FIRST_LEVEL = " (before the shuffle)";

  private final SingleOutputStreamOperator<?> first;

  TwoLevelStream(SingleOutputStreamOperator<?> first, SingleOutputStreamOperator<R> second) {
    super(second.getExecutionEnvironment(), second.getTransformation());
    this.first = first;
  }

  @Override
  public SingleOutputStreamOperator<R> uid(String uid) {
    first.uid(uid + FIRST_LEVEL);
    return super.uid(uid);
  }

  /** A hash, not a uid, which would change the ids that Flink generates for later operators. */
  @Override
  public SingleOutputStreamOperator<R> setUidHash(String uidHash) {
    SingleOutputStreamOperator<R> second = super.setUidHash(uidHash);
    UUID derived = UUID.nameUUIDFromBytes((uidHash + FIRST_LEVEL).getBytes(StandardCharsets.UTF_8));
    first.setUidHash(derived.toString().replace("-", ""));
    return second;
  }
}
