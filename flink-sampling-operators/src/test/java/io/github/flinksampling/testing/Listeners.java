package io.github.flinksampling.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/** The sockets that this process listens on, as Linux lists them. */
public final class Listeners {
  private static final String LISTENING = "0A";

  /** 127.0.0.1, for IPv4 and mapped into IPv6. */
  private static final String LOOPBACK = "(0{16}FFFF0000)?0100007F:\\w{4}";

  private Listeners() {}

  public static void assertOnLoopbackOnly(Callable<AutoCloseable> server) throws Exception {
    Set<String> before = addressesThisProcessListensOn();
    try (AutoCloseable unused = server.call()) {
      Set<String> opened = addressesThisProcessListensOn();
      opened.removeAll(before);
      assertThat(opened).isNotEmpty().allMatch(address -> address.matches(LOOPBACK));
    }
  }

  private static Set<String> addressesThisProcessListensOn() throws IOException {
    Set<String> ownFiles = new HashSet<>();
    try (Stream<Path> descriptors = Files.list(Path.of("/proc/self/fd"))) {
      for (Path descriptor : descriptors.toList()) {
        try {
          ownFiles.add(Files.readSymbolicLink(descriptor).toString());
        } catch (NoSuchFileException closedMeanwhile) {
          // Not a listening socket, then.
        }
      }
    }
    Set<String> addresses = new HashSet<>();
    for (Path table : List.of(Path.of("/proc/self/net/tcp"), Path.of("/proc/self/net/tcp6"))) {
      for (String line : Files.exists(table) ? Files.readAllLines(table) : List.<String>of()) {
        String[] fields = line.strip().split(" +");
        if (fields[3].equals(LISTENING) && ownFiles.contains("socket:[" + fields[9] + "]")) {
          addresses.add(fields[1]);
        }
      }
    }
    return addresses;
  }
}
