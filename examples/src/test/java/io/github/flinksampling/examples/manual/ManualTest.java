package io.github.flinksampling.examples.manual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksampling.examples.jobs.Printed;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.util.TemporaryClassLoaderContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ManualTest {
  private static final Path ROOT = Path.of(System.getProperty("project.root"));
  private static final Path README = ROOT.resolve("README.md");
  private static final Pattern LOCAL_LINK = Pattern.compile("]\\((?!http)([^)#]*)(?:#([^)]+))?\\)");

  @TempDir Path directory;

  static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
      return Stream.concat(Stream.of(README), docs.filter(Files::isRegularFile).sorted()).toList();
    }
  }

  static List<Snippet> snippets() throws IOException {
    List<Snippet> snippets = new ArrayList<>();
    for (Path page : pages()) {
      snippets.addAll(Snippet.in(page));
    }
    return snippets;
  }

  @ParameterizedTest
  @MethodSource("snippets")
  void everySnippetCompiles(Snippet snippet) throws IOException {
    snippet.compileInto(directory);
  }

  @Test
  void aSnippetWithAWrongNameFails() {
    assertThatThrownBy(() -> new Snippet(README, "new Ids(7).take(0.5);").compileInto(directory))
        .hasMessageContaining("method take");
  }

  @Test
  void theReadmesJobKeeps25OfEachKey() throws Throwable {
    Snippet.in(README).get(0).compileInto(directory);
    URL[] classPath = {directory.toUri().toURL()};
    List<String> printed;
    try (URLClassLoader loader = new URLClassLoader(classPath);
        TemporaryClassLoaderContext context = TemporaryClassLoaderContext.of(loader)) {
      printed =
          Printed.by(() -> loader.loadClass("Example").getMethod("run").invoke(null), classPath);
    }
    Map<Long, Long> perKey =
        printed.stream()
            .map(line -> Long.parseLong(line.replaceFirst("\\D*(\\d+).*", "$1")))
            .collect(Collectors.groupingBy(n -> n % 4, Collectors.counting()));
    assertThat(perKey).isEqualTo(Map.of(0L, 25L, 1L, 25L, 2L, 25L, 3L, 25L));
  }

  @ParameterizedTest
  @MethodSource("pages")
  void linksLeadSomewhere(Path page) throws IOException {
    Matcher link = LOCAL_LINK.matcher(Files.readString(page));
    while (link.find()) {
      Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
      assertThat(target).exists();
      if (link.group(2) != null) {
        assertThat(anchors(target)).as(link.group()).contains(link.group(2));
      }
    }
  }

  @Test
  void theReadmeListsEveryPage() throws IOException {
    List<String> links =
        pages().stream().skip(1).map(page -> "(docs/" + page.getFileName() + ")").toList();
    assertThat(Files.readString(README)).contains(links);
  }

  private static List<String> anchors(Path page) throws IOException {
    return Files.readAllLines(page).stream()
        .filter(line -> line.startsWith("#"))
        .map(line -> line.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\d_ -]", ""))
        .map(title -> title.strip().replace(' ', '-'))
        .toList();
  }
}
