/** The command line. Its flags and output are its interface; no class of this module is. */
@NullMarked
package io.github.flinksampling.cli;

import org.jspecify.annotations.NullMarked;
