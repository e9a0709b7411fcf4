package io.github.flinksampling.kafka;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.flink.api.common.serialization.AbstractDeserializationSchema;
import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.format.DecodingFormat;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.factories.DeserializationFormatFactory;
import org.apache.flink.table.factories.DynamicTableFactory;
import org.apache.flink.table.types.DataType;

/** Gives a message's text, and its length as metadata. Flink's own with metadata are changelogs. */
public final class LengthFormat
    implements DeserializationFormatFactory, DecodingFormat<DeserializationSchema<RowData>> {
  private boolean withLength;

  @Override
  public String factoryIdentifier() {
    return "length";
  }

  @Override
  public Set<ConfigOption<?>> requiredOptions() {
    return Set.of();
  }

  @Override
  public Set<ConfigOption<?>> optionalOptions() {
    return Set.of();
  }

  @Override
  public DecodingFormat<DeserializationSchema<RowData>> createDecodingFormat(
      DynamicTableFactory.Context context, ReadableConfig options) {
    return new LengthFormat();
  }

  @Override
  public ChangelogMode getChangelogMode() {
    return ChangelogMode.insertOnly();
  }

  @Override
  public Map<String, DataType> listReadableMetadata() {
    return Map.of("length", DataTypes.INT());
  }

  @Override
  public void applyReadableMetadata(List<String> keys) {
    withLength = !keys.isEmpty();
  }

  @Override
  public DeserializationSchema<RowData> createRuntimeDecoder(
      DynamicTableSource.Context context, DataType columns) {
    return new Reader(withLength);
  }

  private static final class Reader extends AbstractDeserializationSchema<RowData> {
    private static final long serialVersionUID = 1L;
    private final boolean withLength;

    Reader(boolean withLength) {
      super(RowData.class);
      this.withLength = withLength;
    }

    @Override
    public RowData deserialize(byte[] message) {
      StringData text = StringData.fromBytes(message);
      return withLength ? GenericRowData.of(text, message.length) : GenericRowData.of(text);
    }
  }
}
