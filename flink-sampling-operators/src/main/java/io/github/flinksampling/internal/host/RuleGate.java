package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.Dimensions;
import io.github.flinksampling.core.rules.RuleWords;
import io.github.flinksampling.core.rules.Rules;
import io.github.flinksampling.internal.compat.Warnings;
import io.github.flinksampling.internal.runtime.Engine;
import io.github.flinksampling.internal.runtime.SamplerInput;
import io.github.flinksampling.internal.runtime.SamplerOptions;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import io.github.flinksampling.internal.runtime.SamplingMetrics;
import java.util.Objects;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.jspecify.annotations.Nullable;

/**
 * The one subtask that every update passes. It refuses bad sets, and puts the others in one order,
 * so that all subtasks of the sampler end at the same. It emits their {@link RuleWords}.
 */
final class RuleGate extends OperatorHost<Rules, Rules, long[]>
    implements OneInputStreamOperator<Rules, long[]> {
  private static final long serialVersionUID = 1L;
  private static final String REFUSED = "updatesRefused";

  /** Only for their names. */
  private final Dimensions<?> dimensions;

  private transient @Nullable String lastRefusal;

  RuleGate(TypeInformation<Rules> type, Dimensions<?> dimensions) {
    super(new Gate(), new SamplerRuntime<>(SamplerInput.firstStage(type), new SamplerOptions<>()));
    this.dimensions = dimensions;
  }

  @Override
  public void processElement(StreamRecord<Rules> update) {
    Rules rules = Objects.requireNonNullElseGet(update.getValue(), Rules::new);
    try {
      rules.check(dimensions);
    } catch (IllegalArgumentException e) {
      runtime.metrics.counter(REFUSED).inc();
      // A source that polls sends the same set again and again.
      if (!Objects.equals(e.getMessage(), lastRefusal)) {
        Warnings.log("An update was refused, and the rules stay as they are. " + e.getMessage());
      }
      lastRefusal = e.getMessage();
      return;
    }
    lastRefusal = null;
    output.collect(new StreamRecord<>(RuleWords.of(rules)));
  }

  /** The sampler counts this input as idle for good. */
  @Override
  public void processWatermarkStatus(WatermarkStatus status) {}

  private static final class Gate extends Engine {
    private static final long serialVersionUID = 1L;

    Gate() {
      super("rule updates");
    }

    @Override
    protected void addMetrics(SamplingMetrics metrics) {
      metrics.counter(REFUSED);
    }
  }
}
