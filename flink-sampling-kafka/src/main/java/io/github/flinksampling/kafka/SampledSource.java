package io.github.flinksampling.kafka;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.internal.types.ResultTypes;
import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.common.operators.SlotSharingGroup;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.types.Either;

/** A source and the chained operator that takes its dropped records out, to be set up as one. */
final class SampledSource<T> extends SingleOutputStreamOperator<Sampled<T>> {
  private final SingleOutputStreamOperator<?> source;

  private SampledSource(
      SingleOutputStreamOperator<?> source, SingleOutputStreamOperator<Sampled<T>> kept) {
    super(kept.getExecutionEnvironment(), kept.getTransformation());
    this.source = source;
  }

  static <R, T> SampledSource<T> of(
      SingleOutputStreamOperator<Either<R, Sampled<R>>> source,
      MapFunction<Sampled<R>, Sampled<T>> overAllStages,
      TypeInformation<T> records) {
    FlatMapFunction<Either<R, Sampled<R>>, Sampled<T>> kept =
        (either, out) -> {
          if (either.isRight()) {
            out.collect(overAllStages.map(either.right()));
          }
        };
    TypeInformation<Sampled<T>> type = ResultTypes.register(records, ResultTypes.sampled(records));
    return new SampledSource<>(source, source.flatMap(kept, type).name("Kept"));
  }

  /** The source has the uid itself, so it takes over the offsets of a job that did not sample. */
  @Override
  public SingleOutputStreamOperator<Sampled<T>> uid(String uid) {
    source.uid(uid);
    return super.uid(uid + "-kept");
  }

  @Override
  public SingleOutputStreamOperator<Sampled<T>> setUidHash(String uidHash) {
    source.setUidHash(uidHash);
    return this;
  }

  @Override
  public SingleOutputStreamOperator<Sampled<T>> name(String name) {
    source.name(name);
    return this;
  }

  @Override
  public SingleOutputStreamOperator<Sampled<T>> setParallelism(int parallelism) {
    source.setParallelism(parallelism);
    return super.setParallelism(parallelism);
  }

  @Override
  public SingleOutputStreamOperator<Sampled<T>> setMaxParallelism(int maxParallelism) {
    source.setMaxParallelism(maxParallelism);
    return super.setMaxParallelism(maxParallelism);
  }

  @Override
  public SingleOutputStreamOperator<Sampled<T>> slotSharingGroup(String group) {
    source.slotSharingGroup(group);
    return super.slotSharingGroup(group);
  }

  @Override
  public SingleOutputStreamOperator<Sampled<T>> slotSharingGroup(SlotSharingGroup group) {
    source.slotSharingGroup(group);
    return super.slotSharingGroup(group);
  }
}
