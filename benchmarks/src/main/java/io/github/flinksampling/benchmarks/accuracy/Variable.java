package io.github.flinksampling.benchmarks.accuracy;

/** What is totalled per hour. Only the miles are also the weight. */
enum Variable {
  MILES,
  FLIGHTS,
  LATE_FLIGHTS;

  double of(Flight flight) {
    return switch (this) {
      case MILES -> flight.miles();
      case FLIGHTS -> 1;
      case LATE_FLIGHTS -> flight.late() ? 1 : 0;
    };
  }
}
