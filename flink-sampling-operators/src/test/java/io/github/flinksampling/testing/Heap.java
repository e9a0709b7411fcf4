package io.github.flinksampling.testing;

import java.lang.management.ManagementFactory;
import java.util.Objects;

/** Measures what stays on the heap. */
public final class Heap {
  private Heap() {}

  /** What an earlier test has left to a finalizer or a cleaner takes several collections. */
  public static double liveMebibytes() throws InterruptedException {
    for (int collection = 0; collection < 4; collection++) {
      System.gc();
      Thread.sleep(25);
    }
    return ManagementFactory.getMemoryPoolMXBeans().stream()
            .map(pool -> pool.getCollectionUsage())
            .filter(Objects::nonNull)
            .mapToLong(usage -> usage.getUsed())
            .sum()
        / (double) (1 << 20);
  }
}
