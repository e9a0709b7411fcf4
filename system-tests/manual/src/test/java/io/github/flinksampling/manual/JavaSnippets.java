package io.github.flinksampling.manual;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.examples.jobs.Printed;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.apache.flink.util.TemporaryClassLoaderContext;

/**
 * Compiles and runs Java. A program runs as it stands. A fragment goes to the end of its page's
 * first program, or of {@code Reference.java} if the page has none.
 */
final class JavaSnippets {
  private static final Pattern CLASS = Pattern.compile("public class (\\w+)");
  private static final Pattern END_OF_MAIN =
      Pattern.compile("(?m)^(    env\\.execute\\(\\);\n)?  }\n}\n\\z");
  private static final Pattern STREAM =
      Pattern.compile("(?m)^(?:DataStream|KeyedStream|SingleOutputStreamOperator)<.*> (\\w+) =");
  private static final String RESULT_OF = "a result of ";

  private final List<Snippet> page;
  private final Path folder;

  private record Compiled(String name, Path classes, boolean succeeded, String messages) {}

  JavaSnippets(List<Snippet> page, Path folder) {
    this.page = page;
    this.folder = folder;
  }

  void run(Snippet snippet) throws Throwable {
    Compiled compiled = compile(snippet);
    assertThat(compiled.succeeded()).as(compiled.messages()).isTrue();
    if (snippet.code().contains("args[0]")) {
      // The program that runs a file of SQL gets the page's first query, and must print the same.
      Snippet query = page.get(0);
      Path file = Files.writeString(folder.resolve("query.sql"), query.code());
      query.assertPrinted(execute(compiled, file.toString()));
      return;
    }
    List<String> printed = execute(compiled);
    assertThat(printed).containsAll(streamsIn(snippet).stream().map(RESULT_OF::concat).toList());
    List<String> added = new ArrayList<>(printed);
    added.removeIf(line -> line.startsWith(RESULT_OF));
    if (!snippet.isProgram()) {
      ownProgram().map(Snippet::output).ifPresent(output -> output.lines().forEach(added::remove));
    }
    snippet.assertPrinted(added);
  }

  void assertRefused(Snippet snippet) throws IOException {
    Compiled compiled = compile(snippet);
    assertThat(compiled.succeeded()).as("%s compiles", snippet).isFalse();
    assertThat(compiled.messages()).contains(snippet.output().lines().toList());
  }

  private Compiled compile(Snippet snippet) throws IOException {
    String source = ClicksTopic.servedTo(snippet.isProgram() ? snippet.code() : inProgram(snippet));
    String name = CLASS.matcher(source).results().findFirst().orElseThrow().group(1);
    Path classes = Files.createTempDirectory(folder, name);
    Path file =
        Files.writeString(classes.resolve(name + ".java"), source.replace("/tmp/", folder + "/"));
    ByteArrayOutputStream messages = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, messages, messages, "-proc:none", "-encoding", "UTF-8", file.toString());
    return new Compiled(name, classes, status == 0, messages.toString());
  }

  private String inProgram(Snippet fragment) throws IOException {
    String program = program();
    int end = END_OF_MAIN.matcher(program).results().findFirst().orElseThrow().start();
    List<String> lines = fragment.code().lines().toList();
    return lines.stream().filter(line -> line.startsWith("import ")).collect(joining("\n"))
        + program.substring(0, end)
        + lines.stream()
            .filter(line -> !line.startsWith("import "))
            .collect(joining("\n", "", "\n"))
        + streamsIn(fragment).stream()
            .map(name -> "%s.map(any -> \"%s\").print();\n".formatted(name, RESULT_OF + name))
            .collect(joining())
        + (program.startsWith("    env.execute", end)
            ? ""
            : "if (!env.getTransformations().isEmpty()) env.execute();\n")
        + program.substring(end);
  }

  private Optional<Snippet> ownProgram() {
    return page.stream().filter(Snippet::isProgram).findFirst();
  }

  private String program() throws IOException {
    Optional<Snippet> own = ownProgram();
    if (own.isPresent()) {
      return own.get().code();
    }
    try (InputStream reference = getClass().getResourceAsStream("/Reference.java")) {
      return new String(reference.readAllBytes(), UTF_8);
    }
  }

  /** The streams that a fragment declares. Each must give a result. */
  private static List<String> streamsIn(Snippet snippet) {
    return STREAM.matcher(snippet.code()).results().map(stream -> stream.group(1)).toList();
  }

  private static List<String> execute(Compiled program, String... arguments) throws Throwable {
    URL[] classPath = {program.classes().toUri().toURL()};
    try (URLClassLoader loader = new URLClassLoader(classPath);
        TemporaryClassLoaderContext context = TemporaryClassLoaderContext.of(loader)) {
      return Printed.by(
          () ->
              loader
                  .loadClass(program.name())
                  .getMethod("main", String[].class)
                  .invoke(null, (Object) arguments),
          classPath);
    }
  }
}
