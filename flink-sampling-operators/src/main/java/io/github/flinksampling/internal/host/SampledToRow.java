package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.StoredForm;
import io.github.flinksampling.internal.compat.Reflection;
import io.github.flinksampling.internal.compat.Warnings;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.CompositeType;
import org.apache.flink.api.java.tuple.Tuple;
import org.apache.flink.api.java.typeutils.PojoTypeInfo;
import org.apache.flink.api.java.typeutils.RowTypeInfo;
import org.apache.flink.api.java.typeutils.TupleTypeInfo;
import org.apache.flink.types.Row;
import org.jspecify.annotations.Nullable;

/**
 * Spreads a sampled record over the columns of a row, with its probability and perhaps its unit
 * last.
 */
@Internal
public final class SampledToRow<T> implements MapFunction<Sampled<T>, Row> {
  private static final long serialVersionUID = 1L;

  private final TypeInformation<T> recordType;
  private final boolean hasFields;
  private final String[] names;
  private final boolean withUnit;
  private final int stampField;
  private transient @Nullable List<Function<Object, Object>> pojoFields;
  private transient boolean warned;

  public SampledToRow(TypeInformation<T> recordType, boolean withUnit) {
    this.recordType = recordType;
    this.withUnit = withUnit;
    hasFields =
        recordType instanceof PojoTypeInfo
            || recordType instanceof TupleTypeInfo
            || recordType instanceof RowTypeInfo;
    names = hasFields ? ((CompositeType<T>) recordType).getFieldNames() : new String[] {"f0"};
    for (String column : added().keySet()) {
      if (Arrays.asList(names).contains(column)) {
        throw new IllegalArgumentException(
            "The records already have a field "
                + column
                + ". If it is from an earlier stage, read them with fromRows(..), leave it out of"
                + " the record that you build there, and sample them with resample(..); else"
                + " rename it.");
      }
    }
    if (withUnit && !hasFields && recordType.getTypeClass() == Row.class) {
      throw new IllegalArgumentException(
          "Flink does not know the columns of these rows. Declare them with Types.ROW_NAMED(..).");
    }
    stampField = withUnit ? Arrays.asList(names).indexOf(StoredForm.STAMP) : -1;
    if (stampField >= 0 && !Types.STRING.equals(typeAt(stampField))) {
      throw new IllegalArgumentException("The field " + StoredForm.STAMP + " must be a String.");
    }
  }

  /** The columns after the record's own. */
  private Map<String, TypeInformation<?>> added() {
    Map<String, TypeInformation<?>> columns = new LinkedHashMap<>();
    columns.put(StoredForm.PROBABILITY, Types.DOUBLE);
    if (withUnit) {
      columns.put(StoredForm.UNIT, Types.STRING);
    }
    return columns;
  }

  private TypeInformation<?> typeAt(int field) {
    return hasFields ? ((CompositeType<T>) recordType).getTypeAt(field) : recordType;
  }

  public TypeInformation<Row> rowType() {
    Map<String, TypeInformation<?>> columns = new LinkedHashMap<>();
    for (int i = 0; i < names.length; i++) {
      columns.put(names[i], typeAt(i));
    }
    columns.putAll(added());
    return Types.ROW_NAMED(
        columns.keySet().toArray(new String[0]),
        columns.values().toArray(new TypeInformation<?>[0]));
  }

  @Override
  public Row map(Sampled<T> sampled) {
    if (!withUnit && !warned && !sampled.keyDraws().isEmpty()) {
      warned = true;
      Warnings.log(
          "toRows(..) drops the unit of a sample of whole keys, so intervals from these rows would"
              + " be far too narrow. Use toStoredRows(..), which keeps it.");
    }
    Row row = Row.withPositions(names.length + (withUnit ? 2 : 1));
    for (int i = 0; i < names.length; i++) {
      row.setField(i, hasFields ? field(sampled.value(), i) : sampled.value());
    }
    row.setField(names.length, sampled.probability());
    if (withUnit) {
      row.setField(names.length + 1, sampled.unit());
    }
    if (stampField >= 0) {
      row.setField(stampField, sampled.stamp());
    }
    return row;
  }

  private @Nullable Object field(T record, int index) {
    if (recordType instanceof TupleTypeInfo) {
      return ((Tuple) record).getField(index);
    }
    if (recordType instanceof RowTypeInfo) {
      Row row = (Row) record;
      return row.getFieldNames(false) == null ? row.getField(index) : row.getField(names[index]);
    }
    if (pojoFields == null) {
      pojoFields =
          Arrays.stream(names)
              .map(name -> Reflection.readerOf(recordType.getTypeClass(), name))
              .collect(Collectors.toList());
    }
    return pojoFields.get(index).apply(record);
  }
}
