/** Runs a Flink job inside this process and brings its results back in order. */
@NullMarked
package io.github.flinksampling.cli.embedded;

import org.jspecify.annotations.NullMarked;
