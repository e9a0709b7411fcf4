package io.github.flinksampling.core.immediate;

import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.FixedPoint;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Words;

/**
 * Immediate decision sampling (IDS), which keeps a share of a stream and spreads it evenly. Use it
 * in place of a coin flip. It draws the same design as Deville's systematic method and the ordered
 * pivotal method.
 *
 * <p>Probabilities are laid end to end and cut into stretches of length 1, and each stretch selects
 * one record: at 1%, one in each 100. So the count selected is always the sum of the probabilities,
 * rounded down or up. Someone who watches the output can tell that the rest of a stretch will be
 * skipped, so do not pick records for an audit with it.
 *
 * <p>A record costs an addition and a comparison; there are at most two draws per stretch.
 * Probabilities are resolved to 2<sup>-62</sup>, however long the stream.
 *
 * <p>In a savepoint, its 64-bit words are:
 *
 * <pre>
 * 0  the generator
 * 1  the position in the stretch (fixed point)
 * 2  the selection point (fixed point), or 0 if the stretch has had its selection
 * </pre>
 *
 * @see <a href="https://arxiv.org/abs/2111.09309">Panahbehagh, Jauslin and Tillé (2021), Stream
 *     sampling with immediate decision</a>
 */
public final class Ids extends ResumableSampler {
  private static final long ONE = FixedPoint.ONE;

  private final Generator generator;

  /** How much of the current stretch the records so far cover, in [0, ONE). */
  private long position;

  /** Where something next happens: the selection point if one is owed, else the border. */
  private long trigger;

  private boolean owesSelection;

  /** A sampler with a seed from {@code SecureRandom}. */
  public Ids() {
    this(Generator.randomSeed());
  }

  /** A sampler whose decisions the seed fixes. */
  public Ids(long seed) {
    generator = Generator.seeded(seed);
    drawSelectionPoint();
  }

  Ids(long[] saved) {
    Words words = new Words(saved, 3);
    generator = words.nextGenerator();
    position = words.nextLong("the position in the stretch", 0, ONE - 1);
    long point = words.nextLong("the selection point", 0, ONE);
    if (point == 0 ? position == 0 : point <= position) {
      throw new CorruptStateException(
          "the selection point is " + point + " at position " + position);
    }
    owesSelection = point != 0;
    trigger = owesSelection ? point : ONE;
  }

  @Override
  public boolean offer(double probability) {
    long start = position;
    position = start + FixedPoint.of(probability);
    return position >= trigger && decide(start);
  }

  /**
   * Internal: makes all later draws depend on a value too. The design stays the same, since a point
   * that has not been reached is uniform over the rest of its stretch.
   */
  @Internal
  public void stir(long value) {
    generator.absorb(Generator.resume(value));
    if (owesSelection) {
      drawSelectionPoint();
    }
  }

  private boolean decide(long start) {
    if (position < ONE) {
      settleWindow();
      return true;
    }
    // The record crosses the border: it pays for the old stretch, or may pay for the new one.
    position -= ONE;
    if (owesSelection) {
      drawSelectionPoint();
      return true;
    }
    if (generator.nextBelow(start) < position) {
      settleWindow();
      return true;
    }
    drawSelectionPoint();
    return false;
  }

  private void drawSelectionPoint() {
    owesSelection = true;
    trigger = ONE - generator.nextBelow(ONE - position);
  }

  private void settleWindow() {
    owesSelection = false;
    trigger = ONE;
  }

  @Override
  long[] save() {
    return new long[] {generator.state(), position, owesSelection ? trigger : 0};
  }
}
