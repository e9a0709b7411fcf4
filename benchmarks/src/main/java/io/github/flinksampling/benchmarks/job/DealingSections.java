package io.github.flinksampling.benchmarks.job;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.flinksampling.benchmarks.job.Race.Side;
import io.github.flinksampling.benchmarks.report.Effort;
import io.github.flinksampling.benchmarks.report.Report;
import io.github.flinksampling.benchmarks.report.Target;
import io.github.flinksampling.core.BalancingVariables;
import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.operators.DealingSampler;
import java.io.IOException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.streaming.api.datastream.DataStream;

/** Jobs that deal 1% on four dimensions and three measures. */
public final class DealingSections {
  private static final double RATE = 0.01;
  private static final Keys KEYS = Keys.inTurn(1000);
  private static final String[] NAMES =
      IntStream.range(0, KEYS.count()).mapToObj(key -> "u" + key).toArray(String[]::new);

  private DealingSections() {}

  public static Race plain() {
    return new Race("Dealing 1% before the shuffle", KEYS)
        .comparing(
            new Side("dealing", DealingSections::events),
            new Side("coin", Pipelines::coin),
            Target.atLeast(0.35));
  }

  public static Race afterJson() {
    Dimensions<Request> by =
        Dimensions.of("service", (Request request) -> request.service)
            .and("endpoint", request -> request.endpoint)
            .and("region", request -> request.region)
            .and("customer", request -> request.customer);
    BalancingVariables<Request> measures =
        BalancingVariables.of("bytes", (Request request) -> (double) request.bytes)
            .and("millis", request -> request.millis)
            .and("failed", request -> request.status >= 500 ? 1 : 0);
    Pipeline dealing =
        events ->
            DealingSampler.atRate(RATE, by, measures).applyBeforeShuffle(events.map(new Parse()));
    Pipeline coin =
        events ->
            events.map(new Parse()).filter(each -> ThreadLocalRandom.current().nextDouble() < RATE);
    return new Race("Dealing 1% after parsing JSON", KEYS)
        .comparing(new Side("dealing", dealing), new Side("coin", coin), Target.atLeast(0.85));
  }

  /** Each record has a new value of one dimension. */
  public static void heap(Effort effort, Report report) throws Exception {
    Dimensions<Event> by = Dimensions.of("key", event -> event.key);
    Pipeline dealing = DealingSampler.atRate(RATE, by, measures())::applyBeforeShuffle;
    Bounds.heap("Dealing on one dimension", dealing, 10_000_000, effort, report);
  }

  private static DataStream<?> events(DataStream<Event> events) {
    Dimensions<Event> by =
        Dimensions.of("hour", (Event event) -> (int) (event.id / 3_600_000 % 24))
            .and("service", event -> NAMES[event.key % 20])
            .and("endpoint", event -> NAMES[event.key % 199])
            .and("region", event -> NAMES[event.key % 7]);
    return DealingSampler.atRate(RATE, by, measures()).applyBeforeShuffle(events);
  }

  private static BalancingVariables<Event> measures() {
    return BalancingVariables.of("weight", (Event event) -> event.weight)
        .and("slow", event -> event.weight > 3 ? 1 : 0)
        .and("bytes", event -> (double) (event.id * 7919 % 1000));
  }

  /** Reads one of some thousand prepared messages for each event. */
  static final class Parse implements MapFunction<Event, Request> {
    private static final long serialVersionUID = 1L;
    private static final ObjectMapper MAPPER = new ObjectMapper();
    private static final byte[][] MESSAGES = Request.asJson();

    @Override
    public Request map(Event event) throws IOException {
      return MAPPER.readValue(MESSAGES[(int) (event.id % MESSAGES.length)], Request.class);
    }
  }
}
