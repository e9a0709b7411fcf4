package io.github.flinksampling.examples;

import io.github.flinksampling.examples.demo.Demo;

/** The entry point of the runnable jar: the demo, or with arguments the command line. */
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    if (arguments.length == 0) {
      Demo.main(arguments);
    } else {
      io.github.flinksampling.cli.Main.main(arguments);
    }
  }
}
