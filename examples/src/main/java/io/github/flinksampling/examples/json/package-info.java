/** Reads and writes JSON Lines. */
@NullMarked
package io.github.flinksampling.examples.json;

import org.jspecify.annotations.NullMarked;
