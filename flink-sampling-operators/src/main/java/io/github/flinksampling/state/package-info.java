/**
 * The serializers of what the samplers store. Not for users. Savepoints name the snapshot classes
 * of this package, so those must never move or be renamed.
 */
@NullMarked
package io.github.flinksampling.state;

import org.jspecify.annotations.NullMarked;
