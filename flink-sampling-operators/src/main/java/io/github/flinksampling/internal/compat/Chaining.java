package io.github.flinksampling.internal.compat;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.stored.PartialPane;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.operators.AbstractUdfStreamOperator;
import org.apache.flink.streaming.api.operators.ChainingStrategy;
import org.apache.flink.streaming.api.operators.SimpleOperatorFactory;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.api.transformations.PartitionTransformation;
import org.apache.flink.streaming.api.transformations.PhysicalTransformation;
import org.apache.flink.streaming.api.transformations.UnionTransformation;

/** What lies between an operator and its input, which only Flink's transformations tell. */
@Internal
public final class Chaining {
  /**
   * Marks the library's functions and operators that sample, so that a later stage can find them.
   */
  public interface SamplingStage {}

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

  /** The key of a keyed operator. A windowed stream hides it. */
  public static TypeInformation<?> keyTypeOf(SingleOutputStreamOperator<?> operator) {
    return ((OneInputTransformation<?, ?>) operator.getTransformation()).getStateKeyType();
  }

  /**
   * Whether every record of a stream has passed a first stage of this job. If not, an earlier stage
   * may have run in another job, where this one's numbering of equal seeds does not reach.
   */
  public static boolean isSampledInThisJob(DataStream<?> stream) {
    Deque<Transformation<?>> open = new ArrayDeque<>(List.of(stream.getTransformation()));
    Set<Integer> visited = new HashSet<>();
    while (!open.isEmpty()) {
      Transformation<?> step = open.pop();
      if (visited.add(step.getId()) && !isFirstStage(step)) {
        if (step.getInputs().isEmpty()) {
          return false;
        }
        open.addAll(step.getInputs());
      }
    }
    return true;
  }

  private static boolean isFirstStage(Transformation<?> step) {
    if (!(step instanceof OneInputTransformation)) {
      return false;
    }
    OneInputTransformation<?, ?> oneInput = (OneInputTransformation<?, ?>) step;
    if (!(oneInput.getOperatorFactory() instanceof SimpleOperatorFactory)) {
      return false;
    }
    Object operator = oneInput.getOperator();
    boolean samples =
        operator instanceof SamplingStage
            || (operator instanceof AbstractUdfStreamOperator
                && ((AbstractUdfStreamOperator<?, ?>) operator).getUserFunction()
                    instanceof SamplingStage);
    return samples
        && !Set.of(Sampled.class, PartialPane.class)
            .contains(oneInput.getInputType().getTypeClass());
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
