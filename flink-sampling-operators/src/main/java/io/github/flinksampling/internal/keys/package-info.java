/** Tells keys apart, the same on every machine. */
@NullMarked
package io.github.flinksampling.internal.keys;

import org.jspecify.annotations.NullMarked;
