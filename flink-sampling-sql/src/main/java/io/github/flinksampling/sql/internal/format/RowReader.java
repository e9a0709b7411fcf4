package io.github.flinksampling.sql.internal.format;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.StoredForm;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.function.Consumer;
import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.table.api.DataTypes.Field;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** Parses a message with the inner format, and makes the table's rows of the result. */
final class RowReader implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int ABSENT = -1;

  private final DeserializationSchema<RowData> schema;

  /** For each column of the table's row; null for those of the sample. */
  private final RowData.@Nullable FieldGetter[] getters;

  private final int earlierProbability;
  private final int earlierUnit;
  private final int probability;
  private final int unit;

  /** The schema gives the columns {@code decoded}. The metadata follow, there and in our rows. */
  RowReader(
      DeserializationSchema<RowData> schema,
      List<Field> decoded,
      List<Field> wanted,
      List<Field> metadata) {
    this.schema = schema;
    List<String> from = SampledFormat.namesOf(decoded);
    List<String> to = SampledFormat.namesOf(wanted);
    earlierProbability = from.indexOf(StoredForm.PROBABILITY);
    earlierUnit = from.indexOf(StoredForm.UNIT);
    probability = to.indexOf(StoredForm.PROBABILITY);
    unit = to.indexOf(StoredForm.UNIT);
    getters = new RowData.FieldGetter[wanted.size() + metadata.size()];
    for (int i = 0; i < wanted.size(); i++) {
      if (i != probability && i != unit) {
        getters[i] = getter(wanted.get(i), from.indexOf(to.get(i)));
      }
    }
    for (int i = 0; i < metadata.size(); i++) {
      getters[wanted.size() + i] = getter(metadata.get(i), decoded.size() + i);
    }
  }

  /** A format may give NULL for a NOT NULL column, which is for the planner to refuse. */
  private static RowData.FieldGetter getter(Field column, int position) {
    return RowData.createFieldGetter(column.getDataType().getLogicalType().copy(true), position);
  }

  void open(DeserializationSchema.InitializationContext context) throws Exception {
    schema.open(context);
  }

  /** Gives each row as earlier stages kept it. */
  void parse(byte @Nullable [] message, Consumer<Sampled<GenericRowData>> rows) throws IOException {
    Parsed parsed = new Parsed(rows);
    schema.deserialize(message, parsed);
    if (parsed.fault != null) {
      throw new IOException(
          "A message's "
              + StoredForm.PROBABILITY
              + " or "
              + StoredForm.UNIT
              + " is bad: "
              + parsed.fault.getMessage(),
          parsed.fault);
    }
  }

  /** Writes into a row how it was kept. */
  RowData finish(Sampled<GenericRowData> kept) {
    GenericRowData row = kept.value();
    if (probability != ABSENT) {
      row.setField(probability, kept.probability());
    }
    if (unit != ABSENT) {
      row.setField(unit, StringData.fromString(kept.unit()));
    }
    return row;
  }

  private Sampled<GenericRowData> read(RowData decoded) {
    GenericRowData row = new GenericRowData(getters.length);
    for (int i = 0; i < getters.length; i++) {
      RowData.FieldGetter getter = getters[i];
      if (getter != null) {
        row.setField(i, getter.getFieldOrNull(decoded));
      }
    }
    return Sampled.of(
        row,
        has(decoded, earlierProbability) ? decoded.getDouble(earlierProbability) : 1,
        has(decoded, earlierUnit) ? decoded.getString(earlierUnit).toString() : "");
  }

  private static boolean has(RowData row, int position) {
    return position != ABSENT && !row.isNullAt(position);
  }

  private final class Parsed implements Collector<RowData> {
    private final Consumer<Sampled<GenericRowData>> rows;

    /** Not thrown through the format, which may take it for a parse error and ignore it. */
    @Nullable InvalidValueException fault;

    Parsed(Consumer<Sampled<GenericRowData>> rows) {
      this.rows = rows;
    }

    @Override
    public void collect(RowData decoded) {
      Sampled<GenericRowData> row;
      try {
        row = read(decoded);
      } catch (InvalidValueException e) {
        fault = e;
        return;
      }
      rows.accept(row);
    }

    @Override
    public void close() {}
  }
}
