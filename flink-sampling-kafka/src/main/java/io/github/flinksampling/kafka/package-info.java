/** Samples Kafka topics before parsing, and carries a sample from topic to topic in headers. */
@NullMarked
package io.github.flinksampling.kafka;

import org.jspecify.annotations.NullMarked;
