/** Every use of reflection, the stack, static state or Flink's internals, with its reason. */
@NullMarked
package io.github.flinksampling.sql.internal.compat;

import org.jspecify.annotations.NullMarked;
