/** Reads tables, numbers and times as people save them, and writes plain CSV. */
@NullMarked
package io.github.flinksampling.cli.csv;

import org.jspecify.annotations.NullMarked;
