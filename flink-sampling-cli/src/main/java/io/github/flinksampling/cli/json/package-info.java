/** Reads and writes JSON Lines. */
@NullMarked
package io.github.flinksampling.cli.json;

import org.jspecify.annotations.NullMarked;
