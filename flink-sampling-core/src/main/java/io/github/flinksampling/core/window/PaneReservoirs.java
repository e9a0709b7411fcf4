package io.github.flinksampling.core.window;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.internal.CorruptStateException;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.ListSlots;
import io.github.flinksampling.core.internal.Seeds;
import io.github.flinksampling.core.reservoir.ReservoirMethod;
import io.github.flinksampling.core.reservoir.StoredReservoir;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Samples sliding windows with one reservoir per pane. A record goes into one reservoir however
 * many windows overlap, and a window's sample is the merge of its panes, which has the
 * probabilities of one reservoir over the whole window.
 *
 * @param <T> the type of the records
 */
@Internal
public final class PaneReservoirs<T> {

  private final ReservoirMethod method;
  private final Panes panes;
  private final PaneStore<T> store;

  public PaneReservoirs(ReservoirMethod method, Panes panes, PaneStore<T> store) {
    this.method = method;
    this.panes = panes;
    this.store = store;
  }

  /** A pane's reservoir, to be changed and then saved; null if the pane is not open. */
  public @Nullable StoredReservoir<T> find(long pane) {
    long[] words = store.words(pane);
    return words == null ? null : method.resume(words, store.slots(pane));
  }

  /** Whether any window that holds the pane has yet to close. */
  public boolean mayOpen(PaneLedger ledger, long pane) {
    return panes.isInAWindow(pane) && panes.lastEnd(pane) > ledger.closedUntil();
  }

  /**
   * Opens a pane and returns its reservoir, to be filled and then saved. Reports the ends of the
   * open windows that hold it, though not always those that were reported for an earlier pane.
   */
  public StoredReservoir<T> open(PaneLedger ledger, long pane, LongConsumer windowEnds) {
    long known = Math.max(pane, ledger.closedUntil());
    if (ledger.latestPane < pane && ledger.hasPanes()) {
      known = Math.max(known, panes.lastEnd(ledger.latestPane));
    }
    for (long end = panes.endAfter(known); end <= panes.lastEnd(pane); end += panes.slide()) {
      windowEnds.accept(end);
    }
    ledger.paneCount++;
    ledger.latestPane = Math.max(ledger.latestPane, pane);
    return method.start(Seeds.ofPane(ledger.seed, pane), store.slots(pane));
  }

  public void save(long pane, StoredReservoir<T> reservoir) {
    store.put(pane, reservoir.save());
  }

  /**
   * Closes the next window, drops the panes that no later one needs, and returns the sample, which
   * has a count of zero if the window was empty. Only one pane is read into memory at a time.
   */
  public Sample<T> close(PaneLedger ledger, long end) {
    StoredReservoir<T> window = method.start(Seeds.ofWindow(ledger.seed, end), new ListSlots<>());
    for (Map.Entry<Long, long[]> entry : panesOf(ledger, end).entrySet()) {
      long pane = entry.getKey();
      window.merge(method.resume(entry.getValue(), store.slots(pane)));
      if (panes.lastEnd(pane) <= end) {
        store.remove(pane);
        ledger.paneCount--;
      }
    }
    ledger.closeUntil(end);
    return window.sample();
  }

  /** The end of the first open window that holds a pane. The ledger must have one. */
  public long nextEnd(PaneLedger ledger) {
    NavigableMap<Long, long[]> all = store.all();
    if (all.isEmpty() || panes.lastEnd(all.firstKey()) <= ledger.closedUntil()) {
      throw new CorruptStateException("a key's panes disagree with its ledger");
    }
    return panes.endAfter(Math.max(all.firstKey(), ledger.closedUntil()));
  }

  /** Drops all panes, leaving their windows unreported. */
  public void discard() {
    store.all().keySet().forEach(store::remove);
  }

  /** A sparse key has far fewer panes than a window, and a key in BATCH mode far more. */
  private NavigableMap<Long, long[]> panesOf(PaneLedger ledger, long end) {
    if (ledger.paneCount <= 2 * panes.perWindow()) {
      return store.all().subMap(panes.startOf(end), true, end, false);
    }
    NavigableMap<Long, long[]> found = new TreeMap<>();
    for (long pane = panes.startOf(end); pane < end; pane += panes.width()) {
      long[] words = store.words(pane);
      if (words != null) {
        found.put(pane, words);
      }
    }
    return found;
  }
}
