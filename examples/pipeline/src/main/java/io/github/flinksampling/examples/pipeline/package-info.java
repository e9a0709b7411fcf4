/**
 * Request logs from Kafka to a dashboard. {@code RequestLogs} and {@code dashboard.sql} are the
 * parts to copy, and the rest runs them beside the truth.
 */
@NullMarked
package io.github.flinksampling.examples.pipeline;

import org.jspecify.annotations.NullMarked;
