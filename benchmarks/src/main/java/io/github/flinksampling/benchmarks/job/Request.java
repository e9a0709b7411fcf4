package io.github.flinksampling.benchmarks.job;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.SplittableRandom;

/** A line of a request log, about 250 bytes as JSON. */
public final class Request {
  public long time;
  public String id = "";
  public String service = "";
  public String endpoint = "";
  public String region = "";
  public String customer = "";
  public String agent = "";
  public int status;
  public long bytes;
  public double millis;

  /** Some thousand different ones. */
  static byte[][] asJson() {
    SplittableRandom random = new SplittableRandom(1);
    byte[][] messages = new byte[4096][];
    Arrays.setAll(
        messages,
        i ->
            ("{\"time\":%d,\"id\":\"%016x\",\"service\":\"service-%d\",\"endpoint\":\"/api/v1/items/%d\","
                    + "\"region\":\"region-%d\",\"customer\":\"c%d\",\"agent\":\"Mozilla/5.0 (X11; Linux"
                    + " x86_64; rv:128.0) Gecko/20100101\",\"status\":%d,\"bytes\":%d,\"millis\":%s}")
                .formatted(
                    Tap.START + i,
                    random.nextLong(),
                    random.nextInt(20),
                    random.nextInt(200),
                    random.nextInt(7),
                    (int) Math.exp(6 * random.nextDouble()),
                    random.nextInt(50) == 0 ? 500 : 200,
                    random.nextInt(100_000),
                    Math.round(1000 * Math.exp(random.nextGaussian())) / 100.0)
                .getBytes(StandardCharsets.UTF_8));
    return messages;
  }
}
