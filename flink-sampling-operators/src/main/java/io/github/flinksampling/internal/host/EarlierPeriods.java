package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.internal.engine.HoldingEngine;
import io.github.flinksampling.internal.engine.ReservoirEngine;
import io.github.flinksampling.internal.runtime.cache.KeyCache;
import io.github.flinksampling.internal.runtime.cache.KeyMap;
import io.github.flinksampling.internal.runtime.cache.StateSlots;
import io.github.flinksampling.internal.stored.Arrival;
import io.github.flinksampling.internal.stored.KeyState;
import io.github.flinksampling.internal.stored.Times;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;

/**
 * Lets a reservoir's periods close by the watermark, whatever the order of the records.
 *
 * <p>A period's sample covers all records up to its end. The key's own reservoir has every record,
 * and is the sample of the latest period. When a record opens a later period while earlier ones are
 * still open, a copy stays behind for them, and takes the records that belong there. The last
 * closed copy is kept too, as the start of an open period that has had no record yet.
 */
final class EarlierPeriods<T> {
  /** Bounds a key's state, and the work for a record that is out of order. */
  static final int MAX_OPEN = 100;

  private final ReservoirEngine<T> engine;
  private final HoldingEngine.Host<T, Sample<T>> host;
  private final long period;
  private final Slots<Arrival<T>> keySlots;

  /** By the period's last millisecond. A copy is pending until its period has closed. */
  private final KeyMap<Long, KeyState> copies;

  private final KeyMap<Tuple2<Long, Integer>, Held<Arrival<T>>> held;

  EarlierPeriods(
      ReservoirEngine<T> engine,
      HoldingEngine.Host<T, Sample<T>> host,
      Slots<Arrival<T>> keySlots,
      KeyCache cache) {
    this.engine = engine;
    this.host = host;
    period = host.runtime().options.intervalMillis;
    this.keySlots = keySlots;
    copies = cache.statesByTime("periods");
    held =
        cache.held(
            "held by period", Types.TUPLE(Types.LONG, Types.INT), host.runtime().copier().records);
  }

  /**
   * Adds a record to the key's reservoir and to the copies that cover it. A late record belongs to
   * the first open period. Returns the end of its period.
   */
  long take(Arrival<T> arrival, double size, double[] variables, KeyState key, long watermark) {
    long firstOpen = Times.endOfPeriod(watermark + 1, period);
    long end = Math.max(firstOpen, Times.endOfPeriod(arrival.heldSince, period));
    long latest = key.due();
    boolean leavesCopy = end > latest && (latest != Times.NONE || end > firstOpen);
    KeyState before = leavesCopy ? new KeyState(key.words().clone()) : null;
    List<Held<Arrival<T>>> records = leavesCopy ? recordsOf(key, keySlots) : List.of();
    // First, since it may still refuse the record.
    engine.take(arrival, size, variables, key, keySlots, host);
    key.setPending(Math.max(latest, end));
    if (latest == Times.NONE) {
      clear();
    }
    if (before != null) {
      if (latest != Times.NONE) {
        before.setPending(latest);
      }
      put(latest == Times.NONE ? watermark : latest, before, records);
      limit(all());
    } else if (end < latest) {
      takeEarlier(arrival, size, variables, key, end);
    }
    return end;
  }

  private void takeEarlier(
      Arrival<T> arrival, double size, double[] variables, KeyState key, long end) {
    NavigableMap<Long, KeyState> all = all();
    Map.Entry<Long, KeyState> floor = all.floorEntry(end);
    if (all.isEmpty()) {
      // Restored from a job that kept no copies: the key's own reservoir has to serve.
      key.setPending(end);
    } else if (floor != null && floor.getKey() < end) {
      KeyState opened = new KeyState(floor.getValue().words().clone());
      opened.setPending(end);
      slotsOf(end).replaceAll(recordsOf(opened, slotsOf(floor.getKey())), 0);
      all.put(end, opened);
    } else if (floor == null || !floor.getValue().isPending()) {
      host.runtime()
          .metrics
          .warnOnce(
              "A key had more than "
                  + MAX_OPEN
                  + " periods open, so the oldest was emitted before the watermark closed it. Its"
                  + " remaining records count from the next sample on. Use a longer period, or"
                  + " watermark alignment.");
    }
    for (Map.Entry<Long, KeyState> copy : all.tailMap(end).entrySet()) {
      if (copy.getValue().isPending()) {
        engine.take(arrival, size, variables, copy.getValue(), slotsOf(copy.getKey()), host);
        copies.put(copy.getKey(), copy.getValue());
      }
    }
    limit(all);
  }

  /** Emits the periods that end by a time. Returns the end of the next, if there is one. */
  long releaseUntil(long time, KeyState key) {
    long next = releaseUntil(time, all());
    if (key.due() <= time) {
      clear();
    }
    return next;
  }

  private long releaseUntil(long time, NavigableMap<Long, KeyState> all) {
    Map.Entry<Long, KeyState> previous = null;
    for (Map.Entry<Long, KeyState> copy : all.entrySet()) {
      KeyState state = copy.getValue();
      if (state.isPending()) {
        if (copy.getKey() > time) {
          return copy.getKey();
        }
        engine.release(state, slotsOf(copy.getKey()), host);
        state.clearPending();
        copies.put(copy.getKey(), state);
      }
      if (previous != null) {
        Slots<Arrival<T>> slots = slotsOf(previous.getKey());
        slots.truncate(0, engine.usedSlots(previous.getValue(), slots));
        copies.remove(previous.getKey());
      }
      previous = copy;
    }
    return Times.NONE;
  }

  /** The key's own reservoir is one of the open periods. */
  private void limit(NavigableMap<Long, KeyState> all) {
    long[] open =
        all.values().stream().filter(KeyState::isPending).mapToLong(KeyState::due).toArray();
    if (open.length >= MAX_OPEN) {
      releaseUntil(open[0], all);
    }
  }

  void clear() {
    if (!all().isEmpty()) {
      copies.clear();
      held.clear();
    }
  }

  private void put(long end, KeyState copy, List<Held<Arrival<T>>> records) {
    copies.put(end, copy);
    slotsOf(end).replaceAll(records, 0);
  }

  private List<Held<Arrival<T>>> recordsOf(KeyState state, Slots<Arrival<T>> slots) {
    return slots.readAll(engine.usedSlots(state, slots));
  }

  private NavigableMap<Long, KeyState> all() {
    NavigableMap<Long, KeyState> all = new TreeMap<>();
    copies.forEach(all::put);
    return all;
  }

  private Slots<Arrival<T>> slotsOf(long end) {
    return new StateSlots<>(held, slot -> Tuple2.of(end, slot), false, host.runtime().copier());
  }
}
