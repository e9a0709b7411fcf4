package io.github.flinksampling.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.core.testing.Rotation;
import io.github.flinksampling.system.rig.Catalogue;
import io.github.flinksampling.system.rig.Reading;
import io.github.flinksampling.system.rig.Savepoints;
import io.github.flinksampling.system.rig.TestJob;
import io.github.flinksampling.system.rig.Unbroken;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Records that were held when their POJO had one field fewer. */
@Tag("slow")
class AddedFieldTest {
  /** In a rotation, each Flink takes one. */
  static Stream<String> backends() {
    int flink = EnvironmentInformation.getVersion().charAt(0);
    List<String> all = List.of("hashmap", "rocksdb");
    return all.stream().filter(backend -> Rotation.includes(flink + all.indexOf(backend), 2));
  }

  @ParameterizedTest
  @MethodSource("backends")
  void everyOperatorContinues(String backend, @TempDir Path scratch) throws Exception {
    Path before =
        new TestJob(scratch, Catalogue.all())
            .backend(backend)
            .typed(Reading.typeBeforeItGainedAField())
            .stopInTheMiddle();
    // Saved again at once, so that the migrated state has to survive being written too.
    Path migrated =
        new TestJob(scratch, Catalogue.all()).backend(backend).from(before).stopInTheMiddle();

    assertThat(Savepoints.contentOf(before)).contains("north").doesNotContain("addedLater");
    assertThat(Savepoints.contentOf(migrated)).contains("addedLater");
    for (Path savepoint : List.of(before, migrated)) {
      Unbroken.assertSameOutput(
          new TestJob(scratch, Catalogue.all()).backend(backend).from(savepoint).run(), scratch);
    }
  }
}
