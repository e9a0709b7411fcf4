package io.github.flinksampling.examples.demo;

import io.github.flinksampling.core.Inclusion;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.operators.IdsSampler;
import io.github.flinksampling.operators.ImmediateFunction;
import io.github.flinksampling.operators.PoissonSampler;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.connector.source.lib.NumberSequenceSource;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The Flink job of the demo: one stream of flights into three samplers. */
final class DemoJob {
  private static final long SEED = 1;

  private DemoJob() {}

  /** Describes the job for the flights whose numbers the source emits. It writes to the folder. */
  static StreamExecutionEnvironment build(
      StreamExecutionEnvironment job, NumberSequenceSource numbers, Path folder) {
    KeyedStream<Flight, String> flights =
        job.fromSource(numbers, WatermarkStrategy.noWatermarks(), "flights")
            .uid("flights")
            .setParallelism(1)
            .map(number -> Flights.ALL.get(number.intValue()))
            .setParallelism(1)
            .keyBy(flight -> "all flights");
    for (Contender contender : Contender.values()) {
      flights
          .process(samplerOf(contender).withSeed(SEED))
          .uid(contender.name())
          .sinkTo(new SampleFile(folder, contender))
          .setParallelism(1);
    }
    return job;
  }

  private static ImmediateFunction<String, Flight> samplerOf(Contender contender) {
    double tau = Contender.RATE * Flights.ALL.size() / Flights.totalMiles();
    return switch (contender) {
      case COIN -> new PoissonSampler<>(flight -> Contender.RATE);
      case IDS_EQUAL -> new IdsSampler<>(flight -> Contender.RATE);
      case IDS_BY_MILES -> new IdsSampler<>(Inclusion.proportionalTo(Flight::miles, tau));
    };
  }

  /** Each contender's sample, in stream order. */
  static Map<Contender, List<Sampled<Flight>>> samples(Path folder) throws IOException {
    Map<Contender, List<Sampled<Flight>>> samples = new EnumMap<>(Contender.class);
    for (Contender contender : Contender.values()) {
      samples.put(contender, new SampleFile(folder, contender).read());
    }
    return samples;
  }
}
