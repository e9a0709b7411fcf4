package io.github.flinksampling.cli.embedded;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;

/** A temporary directory that is removed on closing, and also when the user interrupts the run. */
public final class Scratch implements AutoCloseable {
  private final Path root;
  private final Thread onExit = new Thread(this::delete);

  /** Creates the directory. */
  public Scratch() throws IOException {
    root = Files.createTempDirectory("flink-sampling-");
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  /** A new, empty directory inside. */
  public Path newDirectory(String prefix) throws IOException {
    return Files.createTempDirectory(root, prefix);
  }

  private void delete() {
    // Flink may still be removing its own files here, which makes an attempt fail.
    for (int attempt = 0; attempt < 10 && Files.exists(root); attempt++) {
      FileUtils.deleteQuietly(root.toFile());
    }
  }

  @Override
  public void close() {
    delete();
    try {
      Runtime.getRuntime().removeShutdownHook(onExit);
    } catch (IllegalStateException alreadyExiting) {
      // The hook is running, and does the same.
    }
  }
}
