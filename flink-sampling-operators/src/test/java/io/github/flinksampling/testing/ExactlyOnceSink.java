package io.github.flinksampling.testing;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Keeps every line in its own checkpointed state, so that a restore takes back those that came
 * after the checkpoint. Writes them to a file when input ends. Runs at parallelism 1.
 */
public final class ExactlyOnceSink extends AbstractStreamOperator<Void>
    implements OneInputStreamOperator<String, Void>, BoundedOneInput {
  private static final long serialVersionUID = 1L;

  private final File file;
  private transient ListState<String> lines;

  public ExactlyOnceSink(Path file) {
    this.file = file.toFile();
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    lines =
        context
            .getOperatorStateStore()
            .getListState(new ListStateDescriptor<>("lines", Types.STRING));
  }

  @Override
  public void processElement(StreamRecord<String> line) throws Exception {
    lines.add(line.getValue());
  }

  @Override
  public void endInput() throws Exception {
    Files.write(file.toPath(), lines.get());
  }
}
