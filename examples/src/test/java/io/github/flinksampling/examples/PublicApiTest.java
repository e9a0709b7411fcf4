package io.github.flinksampling.examples;

import static com.tngtech.archunit.core.domain.JavaAccess.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.properties.CanBeAnnotated.Predicates.annotatedWith;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.github.flinksampling.core.internal.Internal;
import org.junit.jupiter.api.Test;

/** What a reader copies from the examples must keep working in later releases. */
class PublicApiTest {
  private static final JavaClasses EXAMPLES =
      new ClassFileImporter()
          .importUrl(Main.class.getProtectionDomain().getCodeSource().getLocation());

  @Test
  void nothingInternalIsUsed() {
    noClasses()
        .should()
        .dependOnClassesThat(
            resideInAnyPackage("io.github.flinksampling..internal..")
                .or(annotatedWith(Internal.class)))
        .orShould()
        .accessTargetWhere(target(annotatedWith(Internal.class)))
        .check(EXAMPLES);
  }

  @Test
  void onlyTheEntryPointKnowsTheCommandLine() {
    noClasses()
        .that()
        .doNotBelongToAnyOf(Main.class)
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.github.flinksampling.cli..")
        .check(EXAMPLES);
  }
}
