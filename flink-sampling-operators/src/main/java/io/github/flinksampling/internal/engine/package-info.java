/** What a sampler decides, one engine for each family. No engine knows where it runs. */
@NullMarked
package io.github.flinksampling.internal.engine;

import org.jspecify.annotations.NullMarked;
