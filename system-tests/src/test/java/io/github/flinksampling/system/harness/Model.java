package io.github.flinksampling.system.harness;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksampling.system.rig.Results;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What must hold once a {@link Topology} has run to its end. */
final class Model {
  private final Census census;
  private final Topology job;
  private final Map<Long, Topology.Sent> byId = new TreeMap<>();

  Model(Census census, Topology job) {
    this.census = census;
    this.job = job;
    job.sent.forEach(sent -> byId.put(sent.reading().id, sent));
  }

  void check() {
    everyRecordIsSeenOrLateOrInvalid();
    theWindowDownstreamTakesEveryResultBeforeItFires();
    switch (census.kind()) {
      case KEEPING_TIMESTAMPS, ON_ARRIVAL -> timelyRecordsKeepTheirTimestamps();
      case RESERVOIR ->
          assertThat(job.received).map(r -> Results.keyOf(r.value())).doesNotHaveDuplicates();
      case PERIODIC -> eachPeriodHasOneSampleOfAllRecordsUpToItsEnd();
      case EVENT_WINDOWS, EVENT_WINDOWS_WITHOUT_SIDE_OUTPUT -> noWindowFiresTwice();
      default -> {}
    }
  }

  private void everyRecordIsSeenOrLateOrInvalid() {
    List<Long> seen = new ArrayList<>();
    Map<Integer, List<Long>> latestSamples = new HashMap<>();
    for (Topology.Received result : job.received) {
      if (census.kind() == Census.Kind.PERIODIC) {
        latestSamples.put(Results.keyOf(result.value()), idsIn(result));
      } else {
        seen.addAll(idsIn(result));
      }
    }
    latestSamples.values().forEach(seen::addAll);
    List<Long> late = job.sideOutput(Census.LATE).stream().map(reading -> reading.id).toList();
    List<Long> invalid =
        job.sideOutput(Census.INVALID).stream().map(reading -> reading.id).toList();
    List<Long> all = Stream.of(seen, late, invalid).flatMap(List::stream).toList();

    assertThat(all).as("seen, late or invalid").doesNotHaveDuplicates();
    assertThat(invalid).allMatch(id -> Double.isNaN(byId.get(id).reading().size));
    assertThat(late).as("late records").allMatch(id -> isLate(byId.get(id)));
    boolean countsOnly = census.kind() == Census.Kind.EVENT_WINDOWS_WITHOUT_SIDE_OUTPUT;
    Set<Long> found = Set.copyOf(all);
    assertThat(job.sent)
        .as("lost records")
        .filteredOn(sent -> !found.contains(sent.reading().id))
        .allMatch(sent -> countsOnly && isLate(sent));
    if (census.kind() == Census.Kind.EVENT_WINDOWS) {
      assertThat(seen)
          .as("kept records")
          .map(byId::get)
          .allMatch(sent -> !isLate(sent) || followsTheFinalWatermark(sent));
    }
  }

  /**
   * A result behind the watermark is dropped or, after a restore, fires its window a second time.
   */
  private void theWindowDownstreamTakesEveryResultBeforeItFires() {
    boolean passesLateRecordsOn =
        census.kind() == Census.Kind.ON_ARRIVAL || census.hasLiveNeighbour();
    for (Topology.Received result : job.received) {
      List<Topology.Sent> records = idsIn(result).stream().map(byId::get).toList();
      boolean excused =
          (passesLateRecordsOn && !isOnTime(records.get(0)))
              || (census.emitsAtTheFinalWatermark()
                  && result.watermark() == Long.MAX_VALUE
                  && job.sent.stream().anyMatch(Model::followsTheFinalWatermark));
      if (!excused) {
        assertThat(result.timestamp())
            .as("the timestamp of %s", result)
            .isGreaterThan(result.watermark())
            .isLessThan(Long.MAX_VALUE);
      }
    }
  }

  /**
   * A final watermark closes windows early. If the job is then restored, their remaining records
   * come in a second result: the only other course is to drop them.
   */
  private void noWindowFiresTwice() {
    assertThat(job.received)
        .map(r -> List.of(Results.keyOf(r.value()), r.timestamp(), r.revivals()))
        .doesNotHaveDuplicates();
  }

  private void timelyRecordsKeepTheirTimestamps() {
    for (Topology.Received result : job.received) {
      Topology.Sent sent = byId.get(idsIn(result).get(0));
      if (isOnTime(sent)) {
        assertThat(result.timestamp())
            .as("the timestamp of %s", result)
            .isEqualTo(sent.reading().time);
      }
    }
  }

  private void eachPeriodHasOneSampleOfAllRecordsUpToItsEnd() {
    List<Topology.Sent> valid = job.sent.stream().filter(sent -> sent.reading().size == 1).toList();
    if (valid.stream().anyMatch(Model::followsTheFinalWatermark)) {
      return;
    }
    Map<List<Long>, List<Long>> expected = new HashMap<>();
    for (Topology.Sent sent : valid) {
      expected.put(
          List.of((long) sent.reading().key, periodOf(sent)),
          valid.stream()
              .filter(
                  other ->
                      other.reading().key == sent.reading().key
                          && periodOf(other) <= periodOf(sent))
              .map(other -> other.reading().id)
              .toList());
    }
    assertThat(job.received)
        .map(r -> Map.entry(List.of((long) Results.keyOf(r.value()), r.timestamp()), idsIn(r)))
        .containsExactlyInAnyOrderElementsOf(expected.entrySet());
  }

  private static long periodOf(Topology.Sent sent) {
    return lastOfWindow(Math.max(sent.reading().time, sent.inputWatermark() + 1));
  }

  private static boolean isLate(Topology.Sent sent) {
    return lastOfWindow(sent.reading().time) <= sent.inputWatermark();
  }

  private static boolean isOnTime(Topology.Sent sent) {
    return sent.reading().time > Math.max(sent.inputWatermark(), sent.downstreamWatermark());
  }

  private static boolean followsTheFinalWatermark(Topology.Sent sent) {
    return sent.inputWatermark() == Long.MAX_VALUE;
  }

  private static long lastOfWindow(long time) {
    return time - Math.floorMod(time, Census.WINDOW) + Census.WINDOW - 1;
  }

  private static List<Long> idsIn(Topology.Received result) {
    return Results.recordsOf(result.value()).stream().map(record -> record.value().id).toList();
  }
}
