package io.github.flinksampling.examples.pipeline;

import io.github.flinksampling.examples.pipeline.RequestLogs.Request;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A shop's requests, which are the same in every run. In each hour the load swings by a third, and
 * for three minutes half of the checkouts and a twentieth of the other requests fail.
 */
final class Traffic {
  static final int PER_HOUR = 1_000_000;

  private static final String CHECKOUT = "/checkout";
  private static final long SEED = 1;
  private static final long START = Instant.parse("2025-01-01T12:00:00Z").toEpochMilli();
  private static final long HOUR = 3_600_000;

  /** From the busiest down, by Zipf's law. */
  private static final List<String> ENDPOINTS =
      Stream.concat(
              Stream.of(
                  "/products",
                  "/search",
                  "/home",
                  "/images",
                  "/cart",
                  "/login",
                  "/reviews",
                  CHECKOUT,
                  "/orders",
                  "/account",
                  "/offers",
                  "/help"),
              IntStream.rangeClosed(13, 200).mapToObj(rank -> "/pages/" + rank))
          .toList();

  private static final double[] POPULARITY_UP_TO = popularityUpTo();

  private static final List<String> AGENTS =
      List.of(
          "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 Chrome/131.0.0.0 Safari/537.36",
          "Mozilla/5.0 (iPhone; CPU iPhone OS 18_1 like Mac OS X) AppleWebKit/605.1.15 Mobile/15E148",
          "Mozilla/5.0 (X11; Linux x86_64; rv:133.0) Gecko/20100101 Firefox/133.0");

  private Traffic() {}

  private static double[] popularityUpTo() {
    double[] sums =
        IntStream.rangeClosed(1, ENDPOINTS.size())
            .mapToDouble(rank -> Math.pow(rank, -1.1))
            .toArray();
    Arrays.parallelPrefix(sums, Double::sum);
    return sums;
  }

  /** Ids count from 0, in the order of time. */
  static Request request(long id) {
    SplittableRandom random = new SplittableRandom(SEED + id).split();
    double hours = (double) id / PER_HOUR;
    long elapsed = (long) (HOUR * (hours + 0.05 * Math.sin(2 * Math.PI * hours)));
    double popularity = random.nextDouble(POPULARITY_UP_TO[POPULARITY_UP_TO.length - 1]);
    int found = Arrays.binarySearch(POPULARITY_UP_TO, popularity);
    int rank = found < 0 ? -found - 1 : found;
    String endpoint = ENDPOINTS.get(rank);

    long minute = elapsed % HOUR / 60_000;
    double inBurst = endpoint.equals(CHECKOUT) ? 0.5 : 0.05;
    boolean failed = random.nextDouble() < (minute >= 22 && minute < 25 ? inBurst : 0.001);
    int status = failed ? 500 + 3 * random.nextInt(2) : random.nextDouble() < 0.03 ? 404 : 200;
    double millis = (failed ? 200 : 20 + 15 * (rank % 5)) * Math.exp(random.nextGaussian());
    double bytes = (status == 200 ? 2_000 << (rank % 4) : 300) * Math.exp(random.nextGaussian());
    String client = "10.0." + random.nextInt(256) + "." + random.nextInt(256);
    String agent = AGENTS.get(random.nextInt(AGENTS.size()));
    return new Request(
        id, START + elapsed, endpoint, status, (int) millis, (long) bytes, client, agent);
  }

  static List<Request> firstHour() {
    return IntStream.range(0, PER_HOUR).mapToObj(Traffic::request).toList();
  }

  static boolean isError(Request request) {
    return request.status() >= 500;
  }
}
