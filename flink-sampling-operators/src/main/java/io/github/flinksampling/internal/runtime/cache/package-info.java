/** Access to keyed state, through a write-back cache where the backend stores bytes. */
@NullMarked
package io.github.flinksampling.internal.runtime.cache;

import org.jspecify.annotations.NullMarked;
