/** The values that samplers keep in state. */
@NullMarked
package io.github.flinksampling.internal.stored;

import org.jspecify.annotations.NullMarked;
