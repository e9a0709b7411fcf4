package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.immediate.ImmediateMethod;
import io.github.flinksampling.core.immediate.ImmediateSampler;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.KeyDraws;
import io.github.flinksampling.internal.stored.KeyState;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An engine that decides on each record as it arrives. It holds none, so it can run for each key or
 * for each subtask. Immutable.
 */
@Internal
public abstract class ArrivalEngine<T> extends SubtaskEngine<T> {
  private static final long serialVersionUID = 1L;

  /** Holds the sampler's place in front of a budget's words. No derived seed gives these. */
  private static final long[] NOT_STARTED = ImmediateMethod.IDS.save(ImmediateMethod.IDS.start(0));

  final ImmediateMethod method;

  /** Gives records their probabilities. */
  interface Rate<T> {
    /** Must throw any {@link InvalidValueException} before it changes anything. */
    double probabilityOf(T record, Host host);

    /** The length of what it saves, where that is a key's. */
    default int words() {
      return 0;
    }

    default long[] save() {
      return KeyState.NO_WORDS;
    }
  }

  ArrivalEngine(ImmediateMethod method, String signature, @Nullable Object... functions) {
    super(signature, functions);
    this.method = method;
  }

  /** The rate of one of so many equal parts of a stream; a new one if there are no words. */
  abstract Rate<T> rate(long[] words, int parts);

  /** How many of a key's words are the sampler's. The rate's follow them. */
  abstract int samplerWords(long[] words);

  /** Continues a key, and leaves its state up to date with the record. */
  public final @Nullable Sampled<T> offer(
      KeyState key, T record, double prior, KeyDraws draws, Host host) {
    @SuppressWarnings("unchecked") // Only this engine is given the operator's keys.
    Sampler live = (Sampler) key.live();
    if (live != null) {
      return live.offer(record, prior, draws, host);
    }
    Sampler sampler = load(key.words());
    Sampled<T> selected = sampler.offer(record, prior, draws, host);
    // A sampler's few words take less heap than its objects; a rate's many take too long to write.
    if (sampler.rateWordCount() == 0) {
      key.setWords(sampler.save());
    } else {
      key.setLive(sampler);
    }
    return selected;
  }

  private Sampler load(long[] words) {
    int split = samplerWords(words);
    if (split == words.length) {
      return load(words, KeyState.NO_WORDS, 1);
    }
    long[] first = Arrays.copyOf(words, split);
    long[] rest = Arrays.copyOfRange(words, split, words.length);
    return load(Arrays.equals(first, NOT_STARTED) ? KeyState.NO_WORDS : first, rest, 1);
  }

  @Override
  public Sampler load(long[] samplerWords, long[] rateWords, int subtasks) {
    return new Sampler(samplerWords, rate(rateWords, subtasks));
  }

  /** The sampler of one key or one subtask. */
  public class Sampler implements KeyState.Live, Subtask<T> {
    /** Stand for the sampler until it is needed. */
    long[] words;

    private final Rate<T> rate;
    private @Nullable ImmediateSampler sampler;

    Sampler(long[] words, Rate<T> rate) {
      this.words = words;
      this.rate = rate;
    }

    @Override
    public @Nullable Sampled<T> offer(T record, double prior, KeyDraws draws, Host host) {
      double probability = rate.probabilityOf(record, host);
      host.runtime().metrics.offered(probability);
      if (!selects(probability, prior, host)) {
        return null;
      }
      host.runtime().metrics.selected();
      return Sampled.after(prior, draws, record, probability);
    }

    boolean selects(double probability, double prior, Host host) {
      if (sampler == null) {
        if (words.length == 0 && host.runtime().seeds.startsLater(prior, probability)) {
          return probability == 1;
        }
        sampler = words.length == 0 ? method.start(host.newSeed(prior)) : method.resume(words);
      }
      return sampler.offer(probability);
    }

    @Override
    public long[] samplerWords() {
      return sampler == null ? words : method.save(sampler);
    }

    @Override
    public long[] rateWords() {
      return rate.save();
    }

    @Override
    public int rateWordCount() {
      return rate.words();
    }

    /** The words of a key. */
    @Override
    public long[] save() {
      long[] first = samplerWords();
      long[] rest = rateWords();
      if (rest.length == 0) {
        return first;
      }
      first = first.length == 0 ? NOT_STARTED : first;
      long[] all = Arrays.copyOf(first, first.length + rest.length);
      System.arraycopy(rest, 0, all, first.length, rest.length);
      return all;
    }
  }
}
