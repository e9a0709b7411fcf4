/** What all samplers share: options, input, seeds, metrics and types. Not for users. */
@NullMarked
package io.github.flinksampling.internal;

import org.jspecify.annotations.NullMarked;
