/** The hosts of the sliding-window and the spatial samplers. */
@NullMarked
package io.github.flinksampling.internal.host.window;

import org.jspecify.annotations.NullMarked;
