package io.github.flinksampling.internal;

import io.github.flinksampling.core.internal.Internal;
import java.util.Comparator;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.operators.ChainingStrategy;
import org.apache.flink.streaming.api.transformations.PartitionTransformation;
import org.apache.flink.streaming.api.transformations.PhysicalTransformation;
import org.apache.flink.streaming.api.transformations.UnionTransformation;

/** What lies between an operator and its input. */
@Internal
public final class Chaining {
  private Chaining() {}

  /**
   * Keeps an operator in the task of its input, so that what it drops never crosses the network.
   */
  public static void behind(DataStream<?> input, SingleOutputStreamOperator<?> operator) {
    // Flink 1.20 would start a new chain, and in 2.x only the transformation has this setter.
    ((PhysicalTransformation<?>) operator.getTransformation())
        .setChainingStrategy(ChainingStrategy.ALWAYS);
    Transformation<?> widest =
        widest(input.getTransformation(), input.getExecutionEnvironment().getParallelism());
    // A user who repartitions has asked for a new task.
    if (!(widest instanceof PartitionTransformation)) {
      operator
          .getTransformation()
          .setParallelism(widest.getParallelism(), widest.isParallelismConfigured());
    }
  }

  /** False for a stream that is only reinterpreted as keyed. */
  public static boolean isShuffled(KeyedStream<?, ?> stream) {
    Transformation<?> before = stream.getTransformation();
    return before instanceof PartitionTransformation
        && !((PartitionTransformation<?>) before).getPartitioner().isPointwise();
  }

  /** A union has the parallelism of its first input, however small. */
  private static Transformation<?> widest(Transformation<?> input, int byDefault) {
    if (!(input instanceof UnionTransformation)) {
      return input;
    }
    return input.getInputs().stream()
        .<Transformation<?>>map(part -> widest(part, byDefault))
        .max(Comparator.comparingInt(part -> parallelismAfter(part, byDefault)))
        .orElseThrow();
  }

  private static int parallelismAfter(Transformation<?> input, int byDefault) {
    int parallelism = input instanceof PartitionTransformation ? byDefault : input.getParallelism();
    return parallelism > 0 ? parallelism : byDefault > 0 ? byDefault : Integer.MAX_VALUE;
  }
}
