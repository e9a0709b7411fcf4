package io.github.flinksampling.internal.engine;

import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.deferred.DeferredMethod;
import io.github.flinksampling.core.deferred.StoredSampler;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Slots;
import io.github.flinksampling.internal.stored.Arrival;
import io.github.flinksampling.internal.stored.KeyState;
import io.github.flinksampling.internal.stored.Times;
import io.github.flinksampling.internal.types.ResultTypes;
import org.apache.flink.api.common.typeinfo.TypeInformation;

/** Holds records until later ones decide their fate, or one has waited for the maximum delay. */
@Internal
public final class DeferredEngine<T> extends HoldingEngine<T, Sampled<T>> {
  private static final long serialVersionUID = 1L;

  private final DeferredMethod method;
  private final Inclusion<? super T> inclusion;

  public DeferredEngine(
      DeferredMethod method,
      Inclusion<? super T> inclusion,
      BalancingVariables<? super T> variables) {
    super(method.signature(), inclusion, variables);
    this.method = method;
    this.inclusion = inclusion;
  }

  @Override
  public TypeInformation<Sampled<T>> resultType(TypeInformation<T> records) {
    return ResultTypes.sampled(records);
  }

  @Override
  public double sizeOf(T record) {
    return Checks.probability(inclusion.probabilityOf(record));
  }

  @Override
  public void take(
      Arrival<T> arrival,
      double probability,
      double[] values,
      KeyState state,
      Slots<Arrival<T>> slots,
      Host<T, Sampled<T>> host) {
    host.runtime().metrics.offered(probability);
    if (state.isNew() && host.runtime().seeds.startsLater(arrival.prior, probability)) {
      if (probability == 1) {
        emit(Sampled.of(arrival, 1), host);
      }
      return;
    }
    StoredSampler<Arrival<T>> sampler =
        state.isNew()
            ? method.start(host.newSeed(arrival.prior), slots)
            : method.resume(state.words(), slots);
    sampler.offer(arrival, probability, values, selected -> emit(selected, host));
    state.setWords(sampler.save());
    if (sampler.usedSlots() == 0) {
      state.clearPending();
    } else {
      long maxDelay = host.runtime().options.intervalMillis;
      long due = Times.earlier(state.due(), Times.plus(arrival.heldSince, maxDelay));
      state.setPending(maxDelay == 0 ? Times.NONE : due);
    }
  }

  @Override
  public long exactDue(KeyState state, Slots<Arrival<T>> slots, long maxDelay) {
    long oldest = Long.MAX_VALUE;
    for (Held<Arrival<T>> held : slots.readAll(method.resume(state.words(), slots).usedSlots())) {
      oldest = Math.min(oldest, held.item().heldSince);
    }
    return Times.plus(oldest, maxDelay);
  }

  @Override
  public void release(KeyState state, Slots<Arrival<T>> slots, Host<T, Sampled<T>> host) {
    StoredSampler<Arrival<T>> sampler = method.resume(state.words(), slots);
    sampler.flush(selected -> emit(selected, host));
    state.setWords(sampler.save());
  }

  private void emit(Sampled<Arrival<T>> selected, Host<T, Sampled<T>> host) {
    host.runtime().metrics.selected();
    host.emit(host.runtime().copier().release(selected), selected.value().timestamp);
  }
}
