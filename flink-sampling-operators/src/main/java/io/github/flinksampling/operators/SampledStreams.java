package io.github.flinksampling.operators;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.internal.host.MapValues;
import io.github.flinksampling.internal.host.RowToSampled;
import io.github.flinksampling.internal.host.SampledToRow;
import io.github.flinksampling.internal.types.RecordTypes;
import io.github.flinksampling.internal.types.ResultTypes;
import org.apache.flink.api.common.functions.InvalidTypesException;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.java.typeutils.TypeExtractor;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.types.Row;

/**
 * Changes the records of a stream of {@link Sampled}, or turns them into rows and back, and keeps
 * their probabilities.
 *
 * @since 0.2.0
 */
public final class SampledStreams {
  private SampledStreams() {}

  /**
   * Maps each record, and keeps its probability and its {@link Sampled#unit()}. Flink infers the
   * new type as it does for {@code map}.
   *
   * @throws InvalidTypesException if Flink cannot infer it
   */
  public static <T, R> SingleOutputStreamOperator<Sampled<R>> mapValues(
      DataStream<Sampled<T>> sample, MapFunction<T, R> mapper) {
    TypeInformation<T> records = RecordTypes.inSampledStream(sample);
    return mapValues(sample, mapper, returnType(mapper, records, "mapValues(sample"));
  }

  /** Maps each record to a type that Flink cannot infer, such as a lambda's tuple. */
  public static <T, R> SingleOutputStreamOperator<Sampled<R>> mapValues(
      DataStream<Sampled<T>> sample, MapFunction<T, R> mapper, TypeInformation<R> type) {
    MapValues<T, R> function = ResultTypes.register(type, new MapValues<>(mapper));
    return sample.map(function, SamplingTypes.sampled(type));
  }

  /**
   * Rows for {@code fromDataStream}: the fields of a POJO, Java record, tuple or row, or else the
   * record as {@code f0}; and then {@code inclusion_probability}. A {@link Sampled#unit()} is
   * dropped, with a warning: {@link #toStoredRows} keeps it.
   *
   * @throws IllegalArgumentException if the records have a field of that name already
   */
  public static <T> SingleOutputStreamOperator<Row> toRows(DataStream<Sampled<T>> sample) {
    return toRows(sample, false);
  }

  /**
   * The stored form of a sample, which SQL, the command line and the warehouses read: the columns
   * of {@link #toRows}, and then the {@link Sampled#unit()} as {@code inclusion_key_hash}. If the
   * records have a String field {@code inclusion_stamp}, that column gets the {@link
   * Sampled#stamp()}.
   *
   * @throws IllegalArgumentException if the records have a field for the probability or the unit
   *     already, or are rows whose type does not name their columns
   * @since 0.3.0
   */
  public static <T> SingleOutputStreamOperator<Row> toStoredRows(DataStream<Sampled<T>> sample) {
    return toRows(sample, true);
  }

  private static <T> SingleOutputStreamOperator<Row> toRows(
      DataStream<Sampled<T>> sample, boolean withUnit) {
    SampledToRow<T> function = new SampledToRow<>(RecordTypes.inSampledStream(sample), withUnit);
    return sample.map(function, function.rowType());
  }

  /**
   * Turns rows of the stored form back into a sample. The function builds a record from a row, and
   * {@code inclusion_probability} and, if there is one, {@code inclusion_key_hash} say how it was
   * kept. So do the columns {@code probability} and {@code unit} beside {@code value}, in a table
   * over the JSON of {@link Sampled}. A row without a valid probability and unit fails the job. If
   * {@code inclusion_stamp} is absent or empty, {@code stratifiedBy} and {@code withVariance} give
   * the default interval.
   *
   * @throws InvalidTypesException if Flink cannot infer what the function returns
   * @since 0.3.0
   */
  public static <T> SingleOutputStreamOperator<Sampled<T>> fromRows(
      DataStream<Row> rows, MapFunction<Row, T> record) {
    return fromRows(rows, record, returnType(record, rows.getType(), "fromRows(rows"));
  }

  /**
   * The same for a type that Flink cannot infer, such as a row.
   *
   * @since 0.3.0
   */
  public static <T> SingleOutputStreamOperator<Sampled<T>> fromRows(
      DataStream<Row> rows, MapFunction<Row, T> record, TypeInformation<T> type) {
    TypeInformation<Row> stored = rows.getType();
    return mapValues(
        rows.map(new RowToSampled(stored), SamplingTypes.sampled(stored)), record, type);
  }

  private static <T, R> TypeInformation<R> returnType(
      MapFunction<T, R> function, TypeInformation<T> input, String call) {
    try {
      return TypeExtractor.getMapReturnTypes(function, input);
    } catch (InvalidTypesException e) {
      throw new InvalidTypesException(
          "Flink cannot infer what the function returns. Write " + call + ", function, type).", e);
    }
  }
}
