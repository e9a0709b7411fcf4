package io.github.flinksampling;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.KeyFingerprint;
import io.github.flinksampling.window.SlidingWindowSampler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import org.apache.flink.annotation.Public;
import org.apache.flink.annotation.PublicEvolving;
import org.junit.jupiter.api.Test;

/** The layers inside core and operators. Between modules, Maven allows imports only downward. */
class ArchitectureTest {
  private static final String BASE = "io.github.flinksampling";
  private static final JavaClasses LIBRARY =
      new ClassFileImporter()
          .withImportOption(
              location -> !location.contains("test-classes") && !location.contains("-tests.jar"))
          .importPackages(BASE);

  /** The rest of its package is its result, with the serializers that savepoints name. */
  private static final DescribedPredicate<JavaClass> WINDOW_SAMPLER =
      belongTo(equivalentTo(SlidingWindowSampler.class));

  @Test
  void importsRunDownward() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .ensureAllClassesAreContainedInArchitecture()
        .layer("api")
        .definedBy(resideInAnyPackage(BASE + ".operators", BASE + ".estimate").or(WINDOW_SAMPLER))
        .layer("windows")
        .definedBy(BASE + ".internal.window", BASE + ".internal.spatial")
        .layer("hosts")
        .definedBy(BASE + ".internal.host")
        .layer("cache")
        .definedBy(BASE + ".internal.cache")
        .layer("engines")
        .definedBy(BASE + ".internal.engine")
        .layer("plumbing")
        .definedBy(BASE + ".internal")
        .layer("state")
        .definedBy(resideInAnyPackage(BASE + ".state", BASE + ".window").and(not(WINDOW_SAMPLER)))
        .layer("compositions")
        .definedBy(
            BASE + ".core.window",
            BASE + ".core.spatial",
            BASE + ".core.estimate",
            BASE + ".core.budget")
        .layer("families")
        .definedBy(
            BASE + ".core.immediate",
            BASE + ".core.deferred",
            BASE + ".core.reservoir",
            BASE + ".core.consistent")
        .layer("basics")
        .definedBy(BASE + ".core", BASE + ".core.internal")
        .whereLayer("api")
        .mayNotBeAccessedByAnyLayer()
        .whereLayer("windows")
        .mayOnlyBeAccessedByLayers("api")
        .whereLayer("hosts")
        .mayOnlyBeAccessedByLayers("api", "windows")
        .whereLayer("cache")
        .mayOnlyBeAccessedByLayers("api", "windows", "hosts")
        .whereLayer("engines")
        .mayOnlyBeAccessedByLayers("api", "windows", "hosts")
        .whereLayer("plumbing")
        .mayOnlyAccessLayers("state", "compositions", "basics")
        .whereLayer("state")
        .mayOnlyAccessLayers("compositions", "basics")
        .whereLayer("compositions")
        .mayOnlyAccessLayers("families", "basics")
        .whereLayer("families")
        .mayOnlyAccessLayers("basics")
        .whereLayer("basics")
        .mayNotAccessAnyLayer()
        .check(LIBRARY);
  }

  @Test
  void coreNeedsOnlyTheJdkAndCommonsMath() {
    noClasses()
        .that()
        .resideInAPackage(BASE + ".core..")
        .should()
        .dependOnClassesThat()
        .resideOutsideOfPackages(
            BASE + ".core..", "java..", "org.apache.commons.math3..", "org.jspecify..", "")
        .check(LIBRARY);
  }

  @Test
  void publicClassesOfInternalPackagesSaySo() {
    assertThat(LIBRARY)
        .filteredOn(
            type -> type.getPackageName().matches(".*\\.(internal(\\..*)?|state|core\\.window)"))
        .filteredOn(
            type -> type.isTopLevelClass() && type.getModifiers().contains(JavaModifier.PUBLIC))
        .isNotEmpty()
        .filteredOn(
            type -> !type.isAnnotatedWith(Internal.class) && !type.isEquivalentTo(Internal.class))
        .extracting(JavaClass::getName)
        .isEmpty();
  }

  @Test
  void enginesKnowNeitherStateAccessNorTimers() {
    noClasses()
        .that()
        .resideInAPackage(BASE + ".internal.engine")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.apache.flink.streaming..",
            "org.apache.flink.runtime..",
            "org.apache.flink.api.common.state")
        .check(LIBRARY);
  }

  @Test
  void onlySeedsAndFingerprintsCombineSeeds() {
    noClasses()
        .that()
        .resideOutsideOfPackage(BASE + ".core..")
        .and(not(belongTo(equivalentTo(KeyFingerprint.class))))
        .should()
        .callMethod(Generator.class, "combine", long.class, long.class)
        .check(LIBRARY);
  }

  /** Any release of Flink may change these. The list must hold exactly those in use. */
  @Test
  void theNonPublicClassesOfFlinkAreListed() throws IOException {
    Set<String> used = new TreeSet<>();
    for (JavaClass ours : LIBRARY) {
      for (Dependency dependency : ours.getDirectDependenciesFromSelf()) {
        JavaClass target = dependency.getTargetClass().getBaseComponentType();
        while (target.getEnclosingClass().isPresent()) {
          target = target.getEnclosingClass().get();
        }
        if (target.getName().startsWith("org.apache.flink.")
            && !target.isAnnotatedWith(Public.class)
            && !target.isAnnotatedWith(PublicEvolving.class)) {
          used.add(target.getName());
        }
      }
    }
    assertThat(used)
        .containsExactlyInAnyOrderElementsOf(
            Files.readAllLines(Path.of("src/test/resources/non-public-flink-classes.txt")).stream()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .toList());
  }
}
