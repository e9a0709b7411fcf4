package io.github.flinksampling.sql.internal.format;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Initializer;
import io.github.flinksampling.core.internal.StoredForm;
import io.github.flinksampling.core.internal.messages.MessageDraws;
import io.github.flinksampling.core.internal.messages.MessageRecords;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** The format at run time. Flink opens a copy for each subtask, or for each split of a file. */
final class SampledRowSchema implements DeserializationSchema<RowData> {
  private static final long serialVersionUID = 1L;

  private final double rate;
  private final @Nullable Long seed;
  private final RowReader usual;

  /** For JSON that names a probability. The usual reader may be set to fail on missing fields. */
  private final @Nullable RowReader ofSampledJson;

  private final boolean tableHasUnit;
  private final TypeInformation<RowData> type;

  private transient MessageDraws draws;
  private transient MessageRecords records;
  private transient Counter seen;
  private transient Counter selected;
  private transient long rowsGiven;
  private transient FormatWarnings warnings;

  SampledRowSchema(
      FormatOptions options,
      RowReader usual,
      @Nullable RowReader ofSampledJson,
      boolean tableHasUnit,
      TypeInformation<RowData> type) {
    this.rate = options.rate;
    this.seed = options.seed;
    this.usual = usual;
    this.ofSampledJson = ofSampledJson;
    this.tableHasUnit = tableHasUnit;
    this.type = type;
  }

  @Initializer
  @Override
  public void open(InitializationContext context) throws Exception {
    usual.open(context);
    if (ofSampledJson != null) {
      ofSampledJson.open(context);
    }
    draws = new MessageDraws(seed);
    records = new MessageRecords();
    warnings = new FormatWarnings(tableHasUnit);
    MetricGroup metrics = context.getMetricGroup().addGroup("sampling");
    seen = metrics.counter("recordsSeen");
    selected = metrics.counter("recordsSelected");
    metrics.<Double, Gauge<Double>>gauge("probabilitySum", () -> rate * (double) seen.getCount());
  }

  @Override
  public void deserialize(byte @Nullable [] message, Collector<RowData> out) throws IOException {
    if (keeps(message)) {
      parse(message, out::collect);
    }
  }

  @Override
  public @Nullable RowData deserialize(byte @Nullable [] message) throws IOException {
    if (!keeps(message)) {
      return null;
    }
    List<RowData> rows = new ArrayList<>();
    parse(message, rows::add);
    if (rows.size() > 1) {
      throw new IOException("A message has several rows, but the connector takes only one");
    }
    return rows.isEmpty() ? null : rows.get(0);
  }

  private boolean keeps(byte @Nullable [] message) {
    seen.inc();
    return draws.keeps(message, rate);
  }

  private void parse(byte @Nullable [] message, Consumer<RowData> out) throws IOException {
    selected.inc();
    RowReader reader = readerOf(message);
    long name = draws.nameOfKept();
    records.<Sampled<GenericRowData>>emit(
        Sampled.of(name, rate),
        name,
        parsed -> reader.parse(message, parsed),
        kept -> {
          rowsGiven++;
          out.accept(reader.finish(Sampled.flatten(kept)));
        });
    if (records.hasSeenSeveralPerMessage()) {
      warnings.checkUnit();
    }
    warnings.checkYield(selected.getCount(), rowsGiven);
  }

  private RowReader readerOf(byte @Nullable [] message) {
    if (ofSampledJson == null || message == null) {
      return usual;
    }
    String json = new String(message, StandardCharsets.ISO_8859_1);
    warnings.checkJson(json);
    return FormatWarnings.names(json, StoredForm.PROBABILITY) ? ofSampledJson : usual;
  }

  @Override
  public boolean isEndOfStream(@Nullable RowData next) {
    return false;
  }

  @Override
  public TypeInformation<RowData> getProducedType() {
    return type;
  }
}
