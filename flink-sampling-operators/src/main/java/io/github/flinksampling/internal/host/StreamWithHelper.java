package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.internal.Internal;
import java.nio.charset.StandardCharsets;
import java.util.UUID;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;

/**
 * The results of a sampler of two operators, which passes its uid on to the helper before it. Users
 * never see the helper, and a job that forbids generated uids would be refused for it.
 */
@Internal
public final class StreamWithHelper<R> extends SingleOutputStreamOperator<R> {
  private final SingleOutputStreamOperator<?> helper;
  private final String suffix;

  /** The suffix ends the helper's uid. */
  public StreamWithHelper(
      SingleOutputStreamOperator<?> helper, String suffix, SingleOutputStreamOperator<R> results) {
    super(results.getExecutionEnvironment(), results.getTransformation());
    this.helper = helper;
    this.suffix = suffix;
  }

  @Override
  public SingleOutputStreamOperator<R> uid(String uid) {
    helper.uid(uid + suffix);
    return super.uid(uid);
  }

  /** A hash, not a uid, which would change the ids that Flink generates for later operators. */
  @Override
  public SingleOutputStreamOperator<R> setUidHash(String uidHash) {
    SingleOutputStreamOperator<R> results = super.setUidHash(uidHash);
    UUID derived = UUID.nameUUIDFromBytes((uidHash + suffix).getBytes(StandardCharsets.UTF_8));
    helper.setUidHash(derived.toString().replace("-", ""));
    return results;
  }
}
