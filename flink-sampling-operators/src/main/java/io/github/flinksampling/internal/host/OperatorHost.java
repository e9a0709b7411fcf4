package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.compat.BareOperator;
import io.github.flinksampling.internal.compat.Chaining;
import io.github.flinksampling.internal.compat.Chaining.SamplingStage;
import io.github.flinksampling.internal.runtime.Engine;
import io.github.flinksampling.internal.runtime.SamplerRuntime;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.OutputTypeConfigurable;

/** An operator that passes Flink's calls on to its runtime. */
@Internal
public abstract class OperatorHost<IN, T, OUT> extends BareOperator<OUT>
    implements SamplingStage, OutputTypeConfigurable<OUT> {
  private static final long serialVersionUID = 1L;

  protected final SamplerRuntime<IN, T> runtime;

  protected OperatorHost(Engine engine, SamplerRuntime<IN, T> runtime) {
    this.runtime = runtime.serving(engine);
  }

  /** Adds a host to a job, chained to the operator that feeds the stream. */
  public static <IN, OUT, H extends OperatorHost<IN, ?, OUT> & OneInputStreamOperator<IN, OUT>>
      SingleOutputStreamOperator<OUT> chain(
          DataStream<IN> stream, String name, TypeInformation<OUT> type, H host) {
    // As process(..) would, so that a function that cannot be serialized is refused here.
    stream.getExecutionEnvironment().clean(host.runtime);
    SingleOutputStreamOperator<OUT> results = stream.transform(name, type, host);
    Chaining.behind(stream, results);
    return results;
  }

  protected boolean hasMetrics() {
    return true;
  }

  public final SamplerRuntime<IN, T> runtime() {
    return runtime;
  }

  @Override
  public final void setOutputType(TypeInformation<OUT> type, ExecutionConfig config) {
    runtime.joinJob(config);
  }

  @Override
  public void initializeState(StateInitializationContext restored) throws Exception {
    runtime.start(getRuntimeContext(), hasMetrics());
  }

  @Override
  public void open() throws Exception {
    runtime.open();
  }

  @Override
  public final void close() throws Exception {
    try {
      runtime.close();
    } finally {
      super.close();
    }
  }
}
