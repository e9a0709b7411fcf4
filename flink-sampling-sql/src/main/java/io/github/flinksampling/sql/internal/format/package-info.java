/** The table format {@code sampled}, which samples messages before another format parses them. */
@NullMarked
package io.github.flinksampling.sql.internal.format;

import org.jspecify.annotations.NullMarked;
