/** The operators behind the sliding-window sampler. */
@NullMarked
package io.github.flinksampling.internal.window;

import org.jspecify.annotations.NullMarked;
