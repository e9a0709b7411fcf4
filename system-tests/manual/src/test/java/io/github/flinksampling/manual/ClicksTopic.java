package io.github.flinksampling.manual;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.flinksampling.examples.broker.Broker;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The broker that pages name, with their topic. It starts when a page first needs it. */
final class ClicksTopic {
  private static final String IN_PAGES = "localhost:9092";
  private static Broker broker;

  private ClicksTopic() {}

  /** The code with this broker's address. */
  static synchronized String servedTo(String code) {
    if (!code.contains(IN_PAGES)) {
      return code;
    }
    if (broker == null) {
      try {
        broker = new Broker(Files.createTempDirectory(Path.of("target"), "broker"));
        Runtime.getRuntime().addShutdownHook(new Thread(broker::close));
        broker.createTopic("clicks", 3);
        broker.send(IntStream.range(0, 30_000).mapToObj(ClicksTopic::click).toList());
      } catch (Exception e) {
        throw new IllegalStateException(e);
      }
    }
    return code.replace(IN_PAGES, broker.address());
  }

  private static ProducerRecord<byte[], byte[]> click(int number) {
    String visitor = "v" + number % 999;
    String json = "{\"visitor\": \"%s\", \"page\": \"p%d\"}".formatted(visitor, number % 4);
    return new ProducerRecord<>(
        "clicks", number % 3, visitor.getBytes(UTF_8), json.getBytes(UTF_8));
  }
}
