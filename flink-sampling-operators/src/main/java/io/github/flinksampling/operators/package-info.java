/**
 * The samplers as Flink functions. Each gives its records with the probability they had of being
 * selected, from which totals can be estimated without bias.
 *
 * <ul>
 *   <li>For a share of the records, use {@link IdsSampler}; for an audit, {@link PoissonSampler}.
 *   <li>For about so many records per period, use {@link BudgetSampler}.
 *   <li>For exactly n records of each key, use {@link PivotalReservoirSampler}; for n of each
 *       window, {@link io.github.flinksampling.window.SlidingWindowSampler}.
 *   <li>For some users or traces with all their records, use {@link ConsistentSampler} or {@link
 *       OpenTelemetrySampler}.
 *   <li>For a sample that reproduces totals, use {@link CubeSampler} or {@link BalancedSampler};
 *       for one that is spread over a map, {@link SpatialSampler}.
 * </ul>
 *
 * <p>A function that a sampler takes may be rich, and is then opened and closed. One that is a
 * {@code CheckpointedFunction} is refused with an {@link IllegalArgumentException}.
 *
 * <p>A record is invalid if its probability is not between 0 and 1, or its weight is negative,
 * subnormal or not finite. It fails the job, unless {@code withInvalidRecordsTo} names a side
 * output. A duration outside 1 ms to 365,000 days is refused with an {@link
 * IllegalArgumentException}.
 */
@NullMarked
package io.github.flinksampling.operators;

import org.jspecify.annotations.NullMarked;
