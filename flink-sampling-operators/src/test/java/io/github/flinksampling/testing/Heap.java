package io.github.flinksampling.testing;

import java.lang.management.ManagementFactory;
import java.util.Objects;

/** Measures what stays on the heap. */
public final class Heap {
  private Heap() {}

  public static double liveMebibytes() {
    // What waits for a finalizer or a cleaner takes a second collection.
    System.gc();
    System.runFinalization();
    System.gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
            .map(pool -> pool.getCollectionUsage())
            .filter(Objects::nonNull)
            .mapToLong(usage -> usage.getUsed())
            .sum()
        / (double) (1 << 20);
  }
}
