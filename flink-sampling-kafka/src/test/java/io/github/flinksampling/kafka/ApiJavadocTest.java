package io.github.flinksampling.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.source.util.JavacTask;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.Elements;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;

/**
 * What Checkstyle cannot see in the Javadoc of the four published modules. It is here because this
 * module's tests have all four on their class path.
 */
class ApiJavadocTest {
  private static final Path ROOT = Path.of(System.getProperty("project.root"));
  private static final String RELEASE = System.getProperty("last.release");
  private static final String VERSION = System.getProperty("project.version");
  private static final JavaCompiler COMPILER = ToolProvider.getSystemJavaCompiler();

  private final List<String> faults = new ArrayList<>();
  private JavacTask current;
  private JavacTask released;

  @Test
  void whatIsNewOrInternalSaysSo() throws IOException {
    List<Path> sources = new ArrayList<>();
    String jars = "";
    for (String module : List.of("core", "operators", "sql", "kafka")) {
      String name = "flink-sampling-" + module;
      jars += ROOT.resolve("releases/" + name + "-" + RELEASE + ".jar") + File.pathSeparator;
      try (Stream<Path> files = Files.walk(ROOT.resolve(name + "/src/main/java"))) {
        files.filter(file -> file.toString().endsWith(".java")).forEach(sources::add);
      }
    }
    String classes = System.getProperty("java.class.path");
    String libraries =
        String.join(
            File.pathSeparator,
            Stream.of(classes.split(File.pathSeparator))
                .filter(entry -> !entry.matches(".*flink-sampling-(core|operators|sql|kafka)\\W.*"))
                .toList());
    current = task(libraries, sources);
    released = task(jars + libraries, List.of());
    String pom = Files.readString(ROOT.resolve("pom.xml"));
    int types = 0;
    for (Element element : current.analyze()) {
      if (element instanceof TypeElement type
          && !type.getNestingKind().isNested()
          && isVisible(type)
          && !type.toString().matches(".*\\.(internal|state|core\\.window)\\..*")) {
        String file = type.toString().replaceAll(".*\\.(\\w+)\\.(\\w+)", "**/$1/$2.java");
        require(
            isInternal(type) == pom.contains(file),
            type,
            "is in the pom's sourceFileExcludes if and only if it is @Internal");
        if (!isInternal(type)) {
          checkType(type, false);
          types++;
        }
      }
    }
    assertThat(types).isPositive();
    assertThat(faults).isEmpty();
  }

  private void checkType(TypeElement type, boolean inNewType) {
    TypeElement old = released.getElements().getTypeElement(type.getQualifiedName());
    boolean isNew = old == null || !isVisible(old) || isInternal(old);
    checkSince(type, isNew && !inNewType);
    for (Element member : members(current, type)) {
      if (isInternal(member)) {
        require(comment(member).startsWith("Internal: "), member, "must start with 'Internal: '");
      } else if (member instanceof TypeElement nested) {
        checkType(nested, isNew);
      } else if (current.getElements().getOrigin(member) == Elements.Origin.MANDATED) {
        require(
            Stream.of("values()", "valueOf(java.lang.String)").anyMatch(member.toString()::equals),
            member,
            "must be declared, so that it can have Javadoc");
      } else if (isNew || member.getAnnotation(Override.class) == null) {
        checkSince(member, !isNew && !had(old, member));
      }
    }
  }

  private boolean had(TypeElement old, Element member) {
    return members(released, old).stream()
        .anyMatch(
            earlier ->
                !isInternal(earlier)
                    && signature(released, earlier).equals(signature(current, member)));
  }

  private void checkSince(Element element, boolean isNew) {
    String tag = "@since " + VERSION.replace("-SNAPSHOT", "");
    boolean tagged = comment(element).contains(tag);
    if (isNew) {
      require(tagged, element, "needs " + tag);
    } else if (!VERSION.equals(RELEASE)) {
      require(!tagged, element, "must not have " + tag);
    }
  }

  /** What the type's page shows: also what it inherits from classes that have no page. */
  private static List<? extends Element> members(JavacTask task, TypeElement type) {
    return task.getElements().getAllMembers(type).stream()
        .filter(ApiJavadocTest::isVisible)
        .filter(
            member -> {
              Element owner = member.getEnclosingElement();
              return owner.equals(type)
                  || (owner.toString().startsWith("io.github.flinksampling") && !isVisible(owner));
            })
        .toList();
  }

  private static String signature(JavacTask task, Element member) {
    return member.getSimpleName()
        + (member instanceof ExecutableElement method
            ? method.getParameters().stream()
                .map(parameter -> task.getTypes().erasure(parameter.asType()).toString())
                .map(name -> name.replaceAll("@\\S+ ", "").replace("...", "[]"))
                .toList()
                .toString()
            : "");
  }

  private String comment(Element element) {
    return Objects.toString(current.getElements().getDocComment(element), "").strip();
  }

  private void require(boolean holds, Element element, String rule) {
    if (!holds) {
      faults.add(element + " in " + element.getEnclosingElement() + " " + rule);
    }
  }

  private static boolean isVisible(Element element) {
    return element.getModifiers().contains(Modifier.PUBLIC)
        || element.getModifiers().contains(Modifier.PROTECTED);
  }

  /** By its simple name, because the SQL jar relocates it. */
  private static boolean isInternal(Element element) {
    return element.getAnnotationMirrors().stream()
        .anyMatch(mark -> mark.getAnnotationType().toString().endsWith(".Internal"));
  }

  private static JavacTask task(String classPath, List<Path> sources) {
    StandardJavaFileManager files =
        COMPILER.getStandardFileManager(null, null, StandardCharsets.UTF_8);
    return (JavacTask)
        COMPILER.getTask(
            null,
            files,
            null,
            List.of("-proc:none", "-cp", classPath),
            null,
            files.getJavaFileObjectsFromPaths(sources));
  }
}
