package io.github.flinksampling.internal.host;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.compat.Reflection;
import io.github.flinksampling.internal.compat.Warnings;
import java.util.Arrays;
import java.util.List;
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

/** Spreads a sampled record over the columns of a row, with its probability last. */
@Internal
public final class SampledToRow<T> implements MapFunction<Sampled<T>, Row> {
  private static final long serialVersionUID = 1L;
  private static final String PROBABILITY = "inclusion_probability";

  private final TypeInformation<T> recordType;
  private final boolean hasFields;
  private final String[] names;
  private transient @Nullable List<Function<Object, Object>> pojoFields;
  private transient boolean warned;

  public SampledToRow(TypeInformation<T> recordType) {
    this.recordType = recordType;
    hasFields =
        recordType instanceof PojoTypeInfo
            || recordType instanceof TupleTypeInfo
            || recordType instanceof RowTypeInfo;
    names = hasFields ? ((CompositeType<T>) recordType).getFieldNames() : new String[] {"f0"};
    if (Arrays.asList(names).contains(PROBABILITY)) {
      throw new IllegalArgumentException(
          "The records already have a field "
              + PROBABILITY
              + ". If it is from an earlier stage, sample them with resample(..); else rename it.");
    }
  }

  public TypeInformation<Row> rowType() {
    String[] columns = Arrays.copyOf(names, names.length + 1);
    TypeInformation<?>[] types = new TypeInformation<?>[columns.length];
    for (int i = 0; i < names.length; i++) {
      types[i] = hasFields ? ((CompositeType<T>) recordType).getTypeAt(i) : recordType;
    }
    columns[names.length] = PROBABILITY;
    types[names.length] = Types.DOUBLE;
    return Types.ROW_NAMED(columns, types);
  }

  @Override
  public Row map(Sampled<T> sampled) {
    if (!warned && !sampled.keyDraws().isEmpty()) {
      warned = true;
      Warnings.log(
          "toRows(..) drops the unit of a sample of whole keys, so intervals from these rows would"
              + " be far too narrow. Sum each key's rows into one before you estimate, or estimate"
              + " from the Sampled records.");
    }
    Row row = Row.withPositions(names.length + 1);
    for (int i = 0; i < names.length; i++) {
      row.setField(i, hasFields ? field(sampled.value(), i) : sampled.value());
    }
    row.setField(names.length, sampled.probability());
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
