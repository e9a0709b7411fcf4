/** Thin adapters, which run an engine in one of Flink's kinds of function or operator. */
@NullMarked
package io.github.flinksampling.internal.host;

import org.jspecify.annotations.NullMarked;
