/** Where an engine runs. A host owns time, the end of input, state access and metrics. */
@NullMarked
package io.github.flinksampling.internal.host;

import org.jspecify.annotations.NullMarked;
