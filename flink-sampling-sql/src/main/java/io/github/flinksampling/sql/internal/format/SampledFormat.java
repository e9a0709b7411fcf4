package io.github.flinksampling.sql.internal.format;

import static io.github.flinksampling.sql.internal.format.SampledFormatFactory.refusal;

import io.github.flinksampling.core.internal.StoredForm;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.DataTypes.Field;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.format.DecodingFormat;
import org.apache.flink.table.connector.format.ProjectableDecodingFormat;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.LogicalTypeRoot;

/** Works out which columns the inner format reads, and where they go in the table's rows. */
final class SampledFormat implements ProjectableDecodingFormat<DeserializationSchema<RowData>> {
  private final DecodingFormat<DeserializationSchema<RowData>> inner;
  private final FormatOptions options;
  private List<String> metadataKeys = List.of();

  SampledFormat(DecodingFormat<DeserializationSchema<RowData>> inner, FormatOptions options) {
    this.inner = inner;
    this.options = options;
  }

  @Override
  public ChangelogMode getChangelogMode() {
    return ChangelogMode.insertOnly();
  }

  @Override
  public Map<String, DataType> listReadableMetadata() {
    return inner.listReadableMetadata();
  }

  @Override
  public void applyReadableMetadata(List<String> keys) {
    inner.applyReadableMetadata(keys);
    metadataKeys = List.copyOf(keys);
  }

  @Override
  public DeserializationSchema<RowData> createRuntimeDecoder(
      DynamicTableSource.Context context, DataType physical, int[][] projections) {
    List<Field> table = DataType.getFields(physical);
    checkColumns(table);
    List<Field> wanted =
        Arrays.stream(projections).map(path -> table.get(path[0])).collect(Collectors.toList());
    List<Field> own = new ArrayList<>(table);
    own.removeIf(SampledFormat::isOfTheSample);

    List<Field> produced = new ArrayList<>(wanted);
    produced.addAll(metadata());
    return new SampledRowSchema(
        options,
        reader(context, options.resample ? table : own, wanted),
        options.format.equals("json") ? reader(context, table, wanted) : null,
        table.stream().anyMatch(column -> column.getName().equals(StoredForm.UNIT)),
        context.createTypeInformation(DataTypes.ROW(produced)));
  }

  /** Reads messages that hold the columns {@code stored}, into rows of the wanted ones. */
  private RowReader reader(
      DynamicTableSource.Context context, List<Field> stored, List<Field> wanted) {
    DataType storedType = DataTypes.ROW(stored).notNull();
    List<Field> decoded = new ArrayList<>(stored);
    DeserializationSchema<RowData> schema;
    if (inner instanceof ProjectableDecodingFormat) {
      List<String> names = namesOf(wanted);
      decoded.removeIf(column -> !names.contains(column.getName()) && !isOfTheSample(column));
      // Not every format can read no column at all.
      if (decoded.isEmpty() && !stored.isEmpty()) {
        decoded.add(stored.get(0));
      }
      int[][] paths =
          decoded.stream().map(column -> new int[] {stored.indexOf(column)}).toArray(int[][]::new);
      schema =
          ((ProjectableDecodingFormat<DeserializationSchema<RowData>>) inner)
              .createRuntimeDecoder(context, storedType, paths);
    } else {
      schema = inner.createRuntimeDecoder(context, storedType);
    }
    return new RowReader(schema, decoded, wanted, metadata());
  }

  private List<Field> metadata() {
    Map<String, DataType> types = inner.listReadableMetadata();
    return metadataKeys.stream()
        .map(key -> DataTypes.FIELD("$metadata$" + key, Objects.requireNonNull(types.get(key))))
        .collect(Collectors.toList());
  }

  private static void checkColumns(List<Field> table) {
    if (!namesOf(table).contains(StoredForm.PROBABILITY)) {
      throw refusal(
          "it needs the column "
              + StoredForm.PROBABILITY
              + " DOUBLE, without which no total can be estimated. Declare it as an ordinary"
              + " column of the message's value; the format fills it.");
    }
    for (Field column : table) {
      boolean isUnit = column.getName().equals(StoredForm.UNIT);
      LogicalTypeRoot right = isUnit ? LogicalTypeRoot.VARCHAR : LogicalTypeRoot.DOUBLE;
      if (isOfTheSample(column) && !column.getDataType().getLogicalType().is(right)) {
        throw refusal(
            String.format(
                "the column %s must be %s, but is %s.",
                column.getName(), isUnit ? "STRING" : "DOUBLE", column.getDataType()));
      }
    }
  }

  private static boolean isOfTheSample(Field column) {
    return List.of(StoredForm.PROBABILITY, StoredForm.UNIT).contains(column.getName());
  }

  static List<String> namesOf(List<Field> columns) {
    return columns.stream().map(Field::getName).collect(Collectors.toList());
  }
}
