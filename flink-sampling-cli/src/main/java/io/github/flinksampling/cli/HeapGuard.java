package io.github.flinksampling.cli;

/**
 * Stops a run shortly before the heap is full. Once it is, Flink's own threads fail too, and the
 * cluster hangs instead of reporting the error.
 */
final class HeapGuard {
  private static final double SUSPICIOUS = 0.95;
  private static final double FULL = 0.85;
  private static final long MAX_BYTES = Runtime.getRuntime().maxMemory();

  private HeapGuard() {}

  /** Throws an {@link OutOfMemoryError} if live objects nearly fill the heap. */
  static void check() {
    if (shareInUse() > SUSPICIOUS) {
      System.gc();
      if (shareInUse() > FULL) {
        throw new OutOfMemoryError("The heap is nearly full");
      }
    }
  }

  /** The line for a run that lacked memory. */
  static String advice() {
    return "out of memory with a heap of "
        + Messages.count(MAX_BYTES >> 20)
        + " MB; raise it, as in JAVA_OPTS=-Xmx"
        + 4 * (MAX_BYTES >> 20)
        + "m, or use fewer keys, a smaller sample or shorter windows";
  }

  private static double shareInUse() {
    Runtime runtime = Runtime.getRuntime();
    return (runtime.totalMemory() - runtime.freeMemory()) / (double) MAX_BYTES;
  }
}
