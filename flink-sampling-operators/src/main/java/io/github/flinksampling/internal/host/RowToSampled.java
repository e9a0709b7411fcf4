package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.StoredForm;
import java.util.Arrays;
import java.util.Collection;
import java.util.Objects;
import java.util.Set;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.java.typeutils.RowTypeInfo;
import org.apache.flink.types.Row;
import org.jspecify.annotations.Nullable;

/** Reads how a row was kept from the columns of the stored form, or of a {@link Sampled}'s JSON. */
@Internal
public final class RowToSampled implements MapFunction<Row, Sampled<Row>> {
  private static final long serialVersionUID = 1L;

  /** Empty if only the rows know their columns, as those of {@code toDataStream} do. */
  private final String[] declared;

  public RowToSampled(TypeInformation<Row> type) {
    declared = type instanceof RowTypeInfo ? ((RowTypeInfo) type).getFieldNames() : new String[0];
  }

  @Override
  public Sampled<Row> map(Row row) {
    Set<String> own = row.getFieldNames(true);
    Collection<String> columns = own == null ? Arrays.asList(declared) : own;
    boolean json =
        !columns.contains(StoredForm.PROBABILITY)
            && columns.contains(StoredForm.JSON_VALUE)
            && columns.contains(StoredForm.JSON_UNIT);
    Object probability =
        cell(row, columns, json ? StoredForm.JSON_PROBABILITY : StoredForm.PROBABILITY);
    Object unit = cell(row, columns, json ? StoredForm.JSON_UNIT : StoredForm.UNIT);
    if (!(probability instanceof Number)) {
      throw new InvalidValueException(
          ("A stored row needs a number in " + StoredForm.PROBABILITY)
              + (", or a job's value, probability and unit, but had " + probability)
              + (" among the columns " + columns));
    }
    return Sampled.of(row, ((Number) probability).doubleValue(), Objects.toString(unit, ""))
        .withStamp(Objects.toString(cell(row, columns, StoredForm.STAMP), ""));
  }

  private @Nullable Object cell(Row row, Collection<String> columns, String name) {
    if (!columns.contains(name)) {
      return null;
    }
    return row.getFieldNames(true) == null
        ? row.getField(Arrays.asList(declared).indexOf(name))
        : row.getField(name);
  }
}
