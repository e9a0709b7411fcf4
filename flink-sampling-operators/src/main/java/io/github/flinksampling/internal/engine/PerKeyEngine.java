package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.immediate.ImmediateMethod;
import io.github.flinksampling.core.immediate.SamplersPerKey;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.runtime.SamplingMetrics;
import io.github.flinksampling.internal.stored.KeyState;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Samples a subtask's records on arrival, with a sampler for each key. The words are those of
 * {@link SamplersPerKey}.
 */
@Internal
public final class PerKeyEngine<T> extends ImmediateEngine<T> {
  private static final long serialVersionUID = 1L;
  private static final String FORGOTTEN = "keysForgotten";

  private final int mostKeys;

  public PerKeyEngine(ImmediateMethod method, Inclusion<? super T> inclusion, int mostKeys) {
    super(method, inclusion, " for each key");
    this.mostKeys = SamplersPerKey.checkedKeys(mostKeys);
  }

  @Override
  public void addMetrics(SamplingMetrics metrics) {
    metrics.counter(FORGOTTEN);
  }

  @Override
  public Sampler load(long[] samplerWords, long[] rateWords, int subtasks) {
    return new KeySamplers(samplerWords);
  }

  /** Or a job that shrinks would gather the keys of all its subtasks in one heap. */
  @Override
  public List<long[]> toPark(List<long[]> spare, SamplingMetrics metrics) {
    List<long[]> parked = new ArrayList<>();
    int room = mostKeys;
    for (long[] words : spare) {
      int held = SamplersPerKey.keysIn(method, words);
      int kept = Math.min(held, room);
      if (kept > 0) {
        parked.add(kept == held ? words : SamplersPerKey.trimmed(method, words, kept));
      }
      room -= kept;
      metrics.counter(FORGOTTEN).inc(held - kept);
    }
    return parked;
  }

  private final class KeySamplers extends Sampler {
    private @Nullable SamplersPerKey samplers;

    KeySamplers(long[] words) {
      super(words, PerKeyEngine.this);
    }

    @Override
    boolean selects(double probability, double prior, Host host) {
      if (samplers == null) {
        if (words.length == 0 && host.runtime().seeds.startsLater(prior, probability)) {
          return probability == 1;
        }
        IntConsumer forgotten = host.runtime().metrics.counter(FORGOTTEN)::inc;
        samplers =
            words.length == 0
                ? new SamplersPerKey(method, mostKeys, host.newSeed(prior), forgotten)
                : SamplersPerKey.resume(method, mostKeys, words, forgotten);
        words = KeyState.NO_WORDS;
      }
      return samplers.offer(host.key(), probability);
    }

    @Override
    public long[] samplerWords() {
      return samplers == null ? words : samplers.save();
    }
  }
}
