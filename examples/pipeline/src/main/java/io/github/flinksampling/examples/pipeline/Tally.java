package io.github.flinksampling.examples.pipeline;

import io.github.flinksampling.examples.pipeline.RequestLogs.Request;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The dashboard's figures by plain counting, with neither the library nor DuckDB. */
final class Tally {
  final long requests;
  final long errors;
  private final Map<String, Double> endpoints = new HashMap<>();
  private final Map<String, Double> overall;

  /** Each request stands for {@code weight}: 1 for the truth, and more after a coin filter. */
  Tally(List<Request> all, double weight) {
    requests = all.size();
    errors = all.stream().filter(Traffic::isError).count();
    all.forEach(request -> endpoints.merge(request.endpoint(), weight, Double::sum));
    int[] millis = all.stream().mapToInt(Request::millis).sorted().toArray();
    overall =
        Map.of(
            "requests",
            weight * requests,
            "megabytes",
            weight * all.stream().mapToLong(Request::bytes).sum() / 1e6,
            "error rate, %",
            100.0 * errors / requests,
            "p99, ms",
            (double) millis[(int) ((99 * requests + 99) / 100) - 1]);
  }

  /** The name is an endpoint, or another figure's in {@code dashboard.sql}. */
  double of(String figure) {
    return overall.getOrDefault(figure, endpoints.getOrDefault(figure, 0.0));
  }

  List<String> top(int size) {
    return endpoints.keySet().stream()
        .sorted(Comparator.comparingDouble(this::of).reversed())
        .limit(size)
        .toList();
  }
}
