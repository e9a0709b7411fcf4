/** Keeps whole users, sessions or traces by a hash of their key, the same ones everywhere. */
@NullMarked
package io.github.flinksampling.core.consistent;

import org.jspecify.annotations.NullMarked;
