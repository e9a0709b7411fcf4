/** How well budgets hold on several shapes of traffic. */
@NullMarked
package io.github.flinksampling.benchmarks.budget;

import org.jspecify.annotations.NullMarked;
