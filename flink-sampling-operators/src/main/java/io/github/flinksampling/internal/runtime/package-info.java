/** What every host needs, once: seeds, metrics, bad records, users' functions and watermarks. */
@NullMarked
package io.github.flinksampling.internal.runtime;

import org.jspecify.annotations.NullMarked;
