/** A Kafka broker for tests and benchmarks. */
@NullMarked
package io.github.flinksampling.examples.broker;

import org.jspecify.annotations.NullMarked;
