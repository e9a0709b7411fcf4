package io.github.flinksampling.operators;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.internal.host.MapValues;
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
 * Changes the records of a stream of {@link Sampled}, or turns them into rows, and keeps their
 * probabilities.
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
    TypeInformation<R> type;
    try {
      type = TypeExtractor.getMapReturnTypes(mapper, records);
    } catch (InvalidTypesException e) {
      throw new InvalidTypesException(
          "Flink cannot infer what the function returns. Write mapValues(sample, function, type).",
          e);
    }
    return mapValues(sample, mapper, type);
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
   * dropped, with a warning.
   *
   * @throws IllegalArgumentException if the records have a field of that name already
   */
  public static <T> SingleOutputStreamOperator<Row> toRows(DataStream<Sampled<T>> sample) {
    SampledToRow<T> function = new SampledToRow<>(RecordTypes.inSampledStream(sample));
    return sample.map(function, function.rowType());
  }
}
