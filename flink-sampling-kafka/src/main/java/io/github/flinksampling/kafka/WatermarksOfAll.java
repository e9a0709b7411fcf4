package io.github.flinksampling.kafka;

import io.github.flinksampling.core.Sampled;
import org.apache.flink.api.common.eventtime.TimestampAssigner;
import org.apache.flink.api.common.eventtime.TimestampAssignerSupplier;
import org.apache.flink.api.common.eventtime.WatermarkAlignmentParams;
import org.apache.flink.api.common.eventtime.WatermarkGenerator;
import org.apache.flink.api.common.eventtime.WatermarkGeneratorSupplier;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.types.Either;

/** Shows a user's strategy dropped records and kept ones alike. */
final class WatermarksOfAll<T> implements WatermarkStrategy<Either<T, Sampled<T>>> {
  private static final long serialVersionUID = 1L;

  private final WatermarkStrategy<T> strategy;

  WatermarksOfAll(WatermarkStrategy<T> strategy) {
    this.strategy = strategy;
  }

  @Override
  public TimestampAssigner<Either<T, Sampled<T>>> createTimestampAssigner(
      TimestampAssignerSupplier.Context context) {
    TimestampAssigner<T> assigner = strategy.createTimestampAssigner(context);
    return (either, timestamp) -> assigner.extractTimestamp(recordIn(either), timestamp);
  }

  @Override
  public WatermarkGenerator<Either<T, Sampled<T>>> createWatermarkGenerator(
      WatermarkGeneratorSupplier.Context context) {
    WatermarkGenerator<T> generator = strategy.createWatermarkGenerator(context);
    return new WatermarkGenerator<>() {
      @Override
      public void onEvent(Either<T, Sampled<T>> either, long timestamp, WatermarkOutput output) {
        generator.onEvent(recordIn(either), timestamp, output);
      }

      @Override
      public void onPeriodicEmit(WatermarkOutput output) {
        generator.onPeriodicEmit(output);
      }
    };
  }

  @Override
  public WatermarkAlignmentParams getAlignmentParameters() {
    return strategy.getAlignmentParameters();
  }

  private static <T> T recordIn(Either<T, Sampled<T>> either) {
    return either.isLeft() ? either.left() : either.right().value();
  }
}
