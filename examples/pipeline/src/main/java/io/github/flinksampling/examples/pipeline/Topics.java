package io.github.flinksampling.examples.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.flinksampling.examples.broker.Broker;
import io.github.flinksampling.examples.pipeline.RequestLogs.Request;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** The job's three topics, on a broker in this process, and the log shipper that fills them. */
final class Topics implements AutoCloseable {
  private static final Map<String, Integer> PARTITIONS =
      Map.of("requests", 4, "errors", 2, "rules", 1);
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Broker broker;

  Topics(Path folder) throws Exception {
    broker = new Broker(folder);
    for (var topic : PARTITIONS.entrySet()) {
      broker.createTopic(topic.getKey(), topic.getValue());
    }
  }

  String address() {
    return broker.address();
  }

  /** Sends the requests whose ids are from {@code from} to below {@code to}, keyed by client. */
  @SuppressWarnings("FutureReturnValueIgnored") // The callback reports a failure.
  void sendRequests(long from, long to) throws IOException {
    // One request at a time, so that a retry on a partition that is still starting keeps the order.
    Map<String, Object> config =
        Map.of(
            "bootstrap.servers",
            address(),
            "batch.size",
            1 << 17,
            "linger.ms",
            50,
            "max.in.flight.requests.per.connection",
            1);
    AtomicReference<Exception> failure = new AtomicReference<>();
    try (var producer =
        new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer())) {
      for (long id = from; id < to && failure.get() == null; id++) {
        Request request = Traffic.request(id);
        String topic = Traffic.isError(request) ? "errors" : "requests";
        byte[] key = request.client().getBytes(UTF_8);
        producer.send(
            new ProducerRecord<>(topic, null, request.time(), key, JSON.writeValueAsBytes(request)),
            (place, e) -> failure.compareAndSet(null, e));
      }
    }
    if (failure.get() != null) {
      throw new IOException("The broker did not take the requests", failure.get());
    }
  }

  void sendRules(String json) throws Exception {
    broker.send(List.of(new ProducerRecord<>("rules", json.getBytes(UTF_8))));
  }

  @Override
  public void close() {
    broker.close();
  }
}
