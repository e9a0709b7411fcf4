package io.github.flinksampling.internal;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.state.PartialPane;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.operators.AbstractUdfStreamOperator;
import org.apache.flink.streaming.api.operators.SimpleOperatorFactory;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;

/** Marks the library's functions and operators that sample, so that a later stage can find them. */
@Internal
public interface SamplingStage {
  /**
   * Whether every record of a stream has passed a first stage of this job. If not, an earlier stage
   * may have run in another job, where this one's numbering of equal seeds does not reach.
   */
  static boolean precedesAllOf(DataStream<?> stream) {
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
}
