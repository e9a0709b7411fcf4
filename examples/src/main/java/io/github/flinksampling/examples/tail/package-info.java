/** Tail sampling, to copy: whole traces, chosen after they have ended. */
@NullMarked
package io.github.flinksampling.examples.tail;

import org.jspecify.annotations.NullMarked;
