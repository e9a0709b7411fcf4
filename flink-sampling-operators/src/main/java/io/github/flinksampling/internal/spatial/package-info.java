/** The window function behind the spatial sampler. */
@NullMarked
package io.github.flinksampling.internal.spatial;

import org.jspecify.annotations.NullMarked;
