package io.github.flinksampling.core.internal;

/**
 * Every way in which one seed is derived from another. Seeded output is part of the released
 * format, so a recipe may change only where it made draws dependent; golden tests pin them all.
 *
 * <p>A <i>key</i> is a fingerprint of the key's value. A <i>stage</i> comes from {@link #stageOf}
 * or {@link #stageAfterAnotherJob}, and keeps apart stages of sampling that run in different jobs.
 */
@Internal
public final class Seeds {
  private static final long PANE = 1;
  private static final long WINDOW = 2;

  private Seeds() {}

  /** The {@code ordinal}-th sampler of a job that was given this seed. */
  public static long ofOperator(long given, int ordinal) {
    return Generator.combine(given, ordinal);
  }

  /** One of several operators that Flink made of one sampler object. */
  public static long ofSharedOperator(long operator, long operatorId) {
    return Generator.combine(operator, operatorId);
  }

  /** A stage, by the earlier probability of the first record that it draws for. */
  public static long stageOf(double prior) {
    return Words.of(prior);
  }

  /**
   * A stage that may sample another job's sample. If the earlier probability is 1, that job may
   * have drawn for the same record with the same value, so the method's signature stands in.
   */
  public static long stageAfterAnotherJob(double prior, String signature) {
    return prior < 1 ? stageOf(prior) : Generator.combine(stageOf(prior), signature.hashCode());
  }

  /**
   * Whether such a stage passes a record without starting its sampler. The record is certain, or
   * left out, in every stage so far, so a seed taken from it would be the next stage's too.
   */
  public static boolean startsLater(double prior, double probability) {
    return prior == 1 && (probability == 1 || probability == 0);
  }

  /** A key that may expire and come back; its generation counts the keys that have expired. */
  public static long ofKey(long operator, long key, long generation, long stage) {
    return mix(Generator.combine(operator, key), generation, stage);
  }

  /** A key's time windows. A pane lives only once, so no generation is needed. */
  public static long ofWindowedKey(long operator, long key, long stage) {
    return mix(operator, key, stage);
  }

  public static long ofPane(long ofKey, long start) {
    return mix(ofKey, PANE, start);
  }

  /** The merge of a window's panes. */
  public static long ofWindow(long ofKey, long end) {
    return mix(ofKey, WINDOW, end);
  }

  public static long ofSpatialWindow(long operator, long key, long lastInstant, long stage) {
    return mix(Generator.combine(operator, key), lastInstant, stage);
  }

  /** The lineage of a subtask that has inherited another's, or 0. */
  public static long lineageOf(long inherited, int subtask) {
    return Generator.combine(inherited, subtask);
  }

  /** A sampler before the shuffle. */
  public static long ofSubtask(long operator, long lineage, long stage) {
    return mix(operator, lineage, stage);
  }

  /** Feeds {@link #ofPartialPane}. The checkpoint is the restored one, or -1. */
  public static Generator forPartialPanes(long operator, int subtask, long checkpoint) {
    return Generator.seeded(mix(operator, subtask, checkpoint));
  }

  /** Flink tells a task that got no state of no restore; the timestamp sets its draws apart. */
  public static long ofPartialPane(Generator subtask, long firstTimestamp, long stage) {
    long seed = Generator.combine(subtask.nextLong(), firstTimestamp);
    return stage == stageOf(1) ? seed : Generator.combine(seed, stage);
  }

  /** A SQL call, into which each partition's key is then mixed. */
  public static long ofSqlStage(long call, long stage) {
    return Generator.combine(call, stage);
  }

  /** Adds a message's hash to the digest of a run of messages, which starts as its seed. */
  public static long afterMessage(long digest, long hash) {
    return Generator.combine(digest, hash);
  }

  /** A place in a Kafka topic, where a run of messages starts. */
  public static long ofOffset(long given, String topic, int partition, long offset) {
    return mix(Xxh64.of(topic, given), partition, offset);
  }

  /** Adds a row's earlier probability to the digest of a file, which starts at 0. */
  public static long digestOfFile(long digest, double prior) {
    return Generator.combine(digest, Words.of(prior));
  }

  /** A run of the command line. Every stage changes the digest. */
  public static long ofFile(long given, long digest) {
    return given + digest;
  }

  private static long mix(long seed, long first, long second) {
    return Generator.combine(Generator.combine(seed, first), second);
  }
}
