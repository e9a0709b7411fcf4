/** Flink's type information, for users' records and for the library's results. */
@NullMarked
package io.github.flinksampling.internal.types;

import org.jspecify.annotations.NullMarked;
