/** Sampling messages before they are parsed, for the DataStream schema, SQL's format and Kafka. */
@NullMarked
package io.github.flinksampling.core.internal.messages;

import org.jspecify.annotations.NullMarked;
