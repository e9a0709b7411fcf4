package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.Sample;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.core.reservoir.ReservoirMethod;
import io.github.flinksampling.core.reservoir.StoredReservoir;
import io.github.flinksampling.state.Arrival;
import io.github.flinksampling.state.KeyState;
import io.github.flinksampling.state.Times;

/**
 * Keeps a sample of fixed size of all that a key has seen. It falls due at the end of each period.
 *
 * @param <T> the type of the records
 */
@Internal
public final class ReservoirEngine<T> implements HoldingEngine<T, Sample<T>> {
  private static final long serialVersionUID = 1L;

  private final ReservoirMethod method;
  private final Measure<? super T> weight;
  private final BalancingVariables<? super T> variables;

  /** Zero if there is none. */
  private final long period;

  public ReservoirEngine(
      ReservoirMethod method,
      Measure<? super T> weight,
      BalancingVariables<? super T> variables,
      long period) {
    this.method = method;
    this.weight = weight;
    this.variables = variables;
    this.period = period;
  }

  @Override
  public String signature() {
    return method.signature();
  }

  @Override
  public boolean emitsRecords() {
    return false;
  }

  @Override
  public int usedSlots(KeyState state, Slots<Arrival<T>> slots) {
    return state.isNew() ? 0 : method.resume(state.words(), slots).usedSlots();
  }

  @Override
  public double sizeOf(T record) {
    return Checks.weight(weight.of(record));
  }

  @Override
  public double[] variablesOf(T record) {
    return variables.valuesOf(record);
  }

  @Override
  public void take(
      Arrival<T> arrival,
      double size,
      double[] values,
      KeyState state,
      Slots<Arrival<T>> slots,
      Host<T, Sample<T>> host) {
    StoredReservoir<Arrival<T>> reservoir =
        state.isNew()
            ? method.start(host.newSeed(arrival.prior()), slots)
            : method.resume(state.words(), slots);
    reservoir.add(arrival, size, values);
    state.setWords(reservoir.save());
    boolean startsPeriod = period > 0 && state.due() == Times.NONE;
    state.setPending(startsPeriod ? Times.endOfPeriod(arrival.heldSince(), period) : state.due());
  }

  @Override
  public void release(KeyState state, Slots<Arrival<T>> slots, Host<T, Sample<T>> host) {
    Sample<T> sample = host.copier().release(method.resume(state.words(), slots).sample());
    host.metrics().emitted(sample);
    host.emit(
        sample, state.isDueByClock() ? state.latest() : Math.max(state.due(), state.latest()));
  }
}
