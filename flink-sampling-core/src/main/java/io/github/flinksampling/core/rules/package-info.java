/**
 * A sampling policy as plain data: a list of rules, of which the first that matches a record gives
 * it its probability. In a Flink job, {@code RuleSampler} follows it.
 */
@NullMarked
package io.github.flinksampling.core.rules;

import org.jspecify.annotations.NullMarked;
