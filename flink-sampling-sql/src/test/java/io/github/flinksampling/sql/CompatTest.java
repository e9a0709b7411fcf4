package io.github.flinksampling.sql;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.github.flinksampling.core.testing.Compat;
import io.github.flinksampling.sql.internal.compat.FlinkInternals;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class CompatTest {
  @Test
  void reflectionTheStackAndStaticStateAreInOnePackage() {
    Compat.assertConfinedTo(
        FlinkInternals.class.getPackageName(),
        new ClassFileImporter().importPath(Path.of("target/classes")));
  }
}
