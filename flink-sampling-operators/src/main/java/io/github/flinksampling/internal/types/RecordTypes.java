package io.github.flinksampling.internal.types;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.internal.compat.Warnings;
import java.util.Arrays;
import java.util.Set;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.functions.InvalidTypesException;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.java.typeutils.GenericTypeInfo;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/** Finds out the type of the user's records, which Flink cannot infer for a generic sampler. */
@Internal
public final class RecordTypes {
  private static final Set<String> SCHEMA_ELSEWHERE =
      Set.of(
          "org.apache.flink.types.Row",
          "org.apache.flink.api.java.tuple.Tuple",
          "org.apache.flink.table.data.RowData",
          "org.apache.avro.generic.GenericRecord",
          "org.apache.avro.generic.GenericData$Record");

  private static final String USE_APPLY_TO =
      "Write sampler.applyTo(stream) instead of stream.process(sampler): it reads the type from the stream.";

  private RecordTypes() {}

  /**
   * The class that the compiler chose for an empty varargs array, if it says more than the known.
   */
  public static Class<?> narrow(Class<?> known, Object[] reified) {
    if (reified.length > 0) {
      throw new IllegalArgumentException(
          "The last parameter only tells the record type and must be left empty, but got "
              + Arrays.toString(reified));
    }
    Class<?> seen = reified.getClass().getComponentType();
    return known.isAssignableFrom(seen) ? seen : known;
  }

  /** Throws, naming the fix, where a class does not tell the whole type. */
  @SuppressWarnings("unchecked") // The class is that of T.
  public static <T> TypeInformation<T> ofClass(Class<?> type) {
    refuseSampled(type);
    if (hidesItsFields(type)) {
      throw new InvalidTypesException(
          "The class "
              + type.getSimpleName()
              + " does not tell the types of its fields. "
              + USE_APPLY_TO);
    }
    return TypeInformation.of((Class<T>) type);
  }

  /** Warns where the class leaves the records to Kryo, although the stream may know better. */
  public static void warnIfGeneric(Class<?> type) {
    Class<?> element = type;
    while (element.isArray()) {
      element = element.getComponentType();
    }
    if (hidesItsFields(element) || TypeInformation.of(element) instanceof GenericTypeInfo) {
      Warnings.log(
          "The sampler knows its records only as "
              + type.getSimpleName()
              + ", as happens in a generic method, so Kryo will serialize them. "
              + USE_APPLY_TO);
    }
  }

  private static boolean hidesItsFields(Class<?> type) {
    return type.getTypeParameters().length > 0 || SCHEMA_ELSEWHERE.contains(type.getName());
  }

  /** The type of a stream that has not been sampled before. */
  public static <T> TypeInformation<T> ofStream(DataStream<T> stream) {
    refuseSampled(stream.getType().getTypeClass());
    return stream.getType();
  }

  /** The type of the records inside a stream that has been sampled before. */
  public static <T> TypeInformation<T> inSampledStream(DataStream<Sampled<T>> stream) {
    TypeInformation<T> inner = inside(stream.getType());
    if (inner == null) {
      throw new InvalidTypesException(
          "The stream has the type "
              + stream.getType()
              + ", which hides the records' type. Declare it with .returns(SamplingTypes.sampled(..)).");
    }
    return inner;
  }

  /** The records' type inside one of our types; null inside any other. */
  @SuppressWarnings("unchecked") // All our types call that parameter T.
  public static <T> @Nullable TypeInformation<T> inside(TypeInformation<?> type) {
    return type instanceof NestingTypeInfo
        ? (TypeInformation<T>) type.getGenericParameters().get("T")
        : null;
  }

  /**
   * A tag without the enclosing instance of an anonymous subclass, which may not be serializable.
   */
  public static <T> OutputTag<T> detached(OutputTag<T> tag) {
    return new OutputTag<>(tag.getId(), tag.getTypeInfo());
  }

  /** Flink's serializer of a type that no setting affects. */
  public static <T> TypeSerializer<T> serializerOf(TypeInformation<T> basic) {
    return basic.createSerializer(new ExecutionConfig().getSerializerConfig());
  }

  private static void refuseSampled(Class<?> type) {
    if (type == Sampled.class) {
      throw new InvalidTypesException(
          "The stream is already a sample. Write sampler.resample(stream), which multiplies the"
              + " probabilities of both stages.");
    }
  }
}
