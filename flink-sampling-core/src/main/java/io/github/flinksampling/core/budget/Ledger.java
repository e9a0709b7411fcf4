package io.github.flinksampling.core.budget;

import io.github.flinksampling.core.internal.Words;
import java.nio.LongBuffer;

/**
 * What a budget has seen and spent in one period, or in each of a range of periods. A range has the
 * least that any of its periods has seen and spent, and the most places that any has taken.
 */
final class Ledger {
  static final int WORDS = 6 + Arrivals.WORDS + MeanWeight.WORDS;

  /** Earlier than any period. */
  static final long NO_PERIOD = -(1L << 61);

  final long first;
  final long last;
  final Arrivals arrivals;
  final MeanWeight weights;

  /** The sum of the probabilities, which is steered to the target. */
  double spent;

  /** Places in the sample that certain records and the IDS have taken. */
  double places;

  /** How much of its line {@link LateDraws} has taken. */
  double latePlaces;

  /** How often in a row this ledger has been cut out of a range and merged back. */
  long reopened;

  Ledger(long first, long last, long count) {
    this.first = first;
    this.last = last;
    arrivals = new Arrivals(count);
    weights = new MeanWeight();
  }

  Ledger(Words words, long earliest, long latest, double mostSpent) {
    first = words.nextLong("a ledger's first period", earliest, latest);
    last = words.nextLong("a ledger's last period", first, latest);
    spent = words.nextDouble("a period's spending", 0, mostSpent);
    places = words.nextDouble("a period's places", 0, mostSpent);
    latePlaces = words.nextDouble("a period's late places", 0, mostSpent);
    reopened = words.nextLong("a period's reopenings", 0, Arrivals.MOST);
    arrivals = new Arrivals(words);
    weights = new MeanWeight(words);
  }

  void save(LongBuffer out) {
    out.put(first).put(last);
    out.put(Words.of(spent)).put(Words.of(places)).put(Words.of(latePlaces)).put(reopened);
    arrivals.save(out);
    weights.save(out);
  }

  /** Whether it is for one period alone. */
  boolean isOpen() {
    return first == last;
  }

  /** A period's selected records are fewer than this plus 3: 2 for the IDS, 1 for the line. */
  double placesTaken() {
    return places + latePlaces;
  }

  /** The same totals for a part of the range. */
  Ledger part(long from, long to) {
    Ledger part = new Ledger(from, to, arrivals.count());
    part.spent = spent;
    part.places = places;
    part.latePlaces = latePlaces;
    part.reopened = reopened;
    return part;
  }

  /** One range for these periods, the later ones, and any silent ones in between. */
  Ledger mergedWith(Ledger later) {
    boolean silence = later.first > last + 1;
    long count = silence ? 0 : Math.min(arrivals.count(), later.arrivals.count());
    Ledger range = new Ledger(first, later.last, count);
    range.spent = silence ? 0 : Math.min(spent, later.spent);
    range.latePlaces = Math.max(latePlaces, later.latePlaces);
    range.places = Math.max(placesAt(range.latePlaces), later.placesAt(range.latePlaces));
    range.reopened = Math.max(reopened, later.reopened);
    return range;
  }

  /** Whole units of the line that are skipped select nothing, so they stand in for places. */
  private double placesAt(double furtherOnTheLine) {
    return places - Math.max(0, Math.floor(furtherOnTheLine) - Math.floor(latePlaces) - 1);
  }
}
