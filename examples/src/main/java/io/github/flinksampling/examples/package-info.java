/** The demo, and jobs to copy. They use the public API alone. */
@NullMarked
package io.github.flinksampling.examples;

import org.jspecify.annotations.NullMarked;
