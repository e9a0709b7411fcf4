/** The operator that gathers each trace's spans, and its state. */
@NullMarked
package io.github.flinksampling.internal.host.tail;

import org.jspecify.annotations.NullMarked;
