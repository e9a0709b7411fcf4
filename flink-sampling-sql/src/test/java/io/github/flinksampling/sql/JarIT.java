package io.github.flinksampling.sql;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.github.flinksampling.core.immediate.Ids;
import java.io.File;
import java.lang.management.ManagementFactory;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs with the shaded jar on the class path, once for each Flink version. */
class JarIT {
  @Test
  void theFlinkVersionIsTheOneMeant() {
    assertThat(EnvironmentInformation.getVersion()).isEqualTo(System.getProperty("expected.flink"));
  }

  /** Flink's lib folder is on every job's class path, behind or ahead of the job's own classes. */
  @Test
  void theJarHoldsOnlyItsOwnPackagesAndNeedsOnlyFlink() throws Exception {
    URL location = SampleChao.class.getProtectionDomain().getCodeSource().getLocation();
    try (JarFile jar = new JarFile(new File(location.toURI()))) {
      assertThat(jar.stream().filter(entry -> !entry.isDirectory()).map(JarEntry::getName))
          .contains("io/github/flinksampling/sql/shaded/core/immediate/Ids.class")
          .allMatch(name -> name.matches("(io/github/flinksampling/sql|META-INF)/.*"));
      JavaClasses classes = new ClassFileImporter().importJar(jar);

      assertThat(
              classes.stream()
                  .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                  .map(dependency -> dependency.getTargetClass().getBaseComponentType())
                  .filter(type -> !type.isPrimitive() && !classes.contain(type.getName()))
                  .map(JavaClass::getName)
                  .distinct())
          .isNotEmpty()
          .allMatch(
              name -> name.matches("(java|org[.]apache[.]flink|org[.]jspecify|org[.]slf4j)[.].*"));
    }
  }

  @Test
  void theFunctionsRunFromAnAddedJarAndThroughCompiledPlans(@TempDir Path folder) throws Exception {
    Path jar =
        Path.of(SampleChao.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    String withoutJar =
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(entry -> !Path.of(entry).equals(jar))
            .collect(Collectors.joining(File.pathSeparator));
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.addAll(
        List.of(
            "-cp", withoutJar, AddedJarQueries.class.getName(), jar.toString(), folder.toString()));
    Path log = folder.resolve("log");

    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();

    try {
      assertThat(process.waitFor(10, TimeUnit.MINUTES)).isTrue();
      assertThat(process.exitValue()).as(Files.readString(log)).isZero();
    } finally {
      process.destroyForcibly();
    }
  }

  @Test
  void aJobUsesItsOwnCopyOfCoreBesideTheJar() {
    Sql sql = Sql.batch(1);
    Ids ownSampler = new Ids(7);
    assertThat(Ids.class.getProtectionDomain().getCodeSource())
        .isNotEqualTo(SampleChao.class.getProtectionDomain().getCodeSource());
    DataStream<Long> quarter =
        sql.streams.fromData(
            LongStream.range(0, 400).filter(n -> ownSampler.offer(0.25)).boxed().toList());

    Row row = sql.withNumbers(quarter, 1).row("SELECT ESTIMATE_COUNT(0.25) FROM numbers");

    assertThat(row.<Row>getFieldAs(0).getField("estimate")).isEqualTo(400.0);
  }

  @Test
  void theModuleOffersWhatThisFlinkCanRun() {
    Sql sql = Sql.streaming(1).withNumbers(1);
    List<String> functions = List.of(sql.tables.listFunctions());

    assertThat(functions)
        .contains(
            "SAMPLE_CHAO", "SAMPLE_PIVOTAL", "ESTIMATE_SUM", "ESTIMATE_COUNT", "ESTIMATE_MEAN");
    assertThat(functions.contains("SAMPLE_IDS")).isEqualTo(!Sql.OLDEST_FLINK);
    if (Sql.OLDEST_FLINK) {
      sql.assertRefused("SELECT * FROM TABLE(SAMPLE_IDS(0.1))", "No match found for function");
    }
  }
}
