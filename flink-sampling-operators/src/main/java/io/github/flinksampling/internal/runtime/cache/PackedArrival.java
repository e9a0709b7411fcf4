package io.github.flinksampling.internal.runtime.cache;

import io.github.flinksampling.core.internal.Held;
import io.github.flinksampling.internal.compat.Bytes;
import io.github.flinksampling.internal.stored.Arrival;

/**
 * A cached record, as bytes. As objects it could take any multiple of them. Samplers move records
 * between slots without looking at them, so it is read only when it is emitted or written.
 */
final class PackedArrival<T> extends Arrival<T> {
  /** The heap of the objects around the bytes, beyond that around a key's words. */
  private static final long WRAPPING = 80;

  private final Bytes<T> format;
  private final byte[] bytes;

  private PackedArrival(Arrival<T> arrival, Bytes<T> format) {
    super(arrival);
    this.format = format;
    bytes = format.of(arrival.record());
  }

  static <T> Held<Arrival<T>> pack(Held<Arrival<T>> held, Bytes<T> format) {
    return held.item() instanceof PackedArrival
        ? held
        : held.withItem(new PackedArrival<>(held.item(), format));
  }

  static <T> long bytesOf(Held<Arrival<T>> packed) {
    int draws = packed.item().keyDraws.size();
    long words = packed.variables().length + (draws == 0 ? 0 : 8 + 2L * draws);
    return WRAPPING + Long.BYTES * words + ((PackedArrival<T>) packed.item()).bytes.length;
  }

  @Override
  public T record() {
    return format.valueOf(bytes);
  }
}
