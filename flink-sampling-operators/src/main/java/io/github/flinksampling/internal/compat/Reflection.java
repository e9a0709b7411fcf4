package io.github.flinksampling.internal.compat;

import io.github.flinksampling.core.internal.Internal;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.java.ClosureCleaner;
import org.apache.flink.api.java.typeutils.TypeExtractor;
import org.apache.flink.types.Row;

/** Reads what users' keys and records, and some classes of Flink, offer no other way to read. */
@Internal
public final class Reflection {
  // A ClassValue keeps its values in the class that is asked about, such as one of the JDK's. They
  // must therefore be of the JDK's types, or a job's class loader could never be freed.
  private static final ClassValue<List<Field>> FIELDS = perClass(Reflection::readableFieldsOf);
  private static final ClassValue<Boolean> HIDING =
      perClass(type -> overrides(type, "hashCode") && !showsAllFields(type));

  private Reflection() {}

  static <V> ClassValue<V> perClass(Function<Class<?>, V> compute) {
    return new ClassValue<>() {
      @Override
      protected V computeValue(Class<?> type) {
        return compute.apply(type);
      }
    };
  }

  /** The elements of an array, or else the readable fields that are not transient, by name. */
  public static Object[] partsOf(Object key) {
    boolean isArray = key.getClass().isArray();
    List<Field> fields = FIELDS.get(key.getClass());
    Object[] parts = new Object[isArray ? Array.getLength(key) : fields.size()];
    for (int i = 0; i < parts.length; i++) {
      parts[i] = isArray ? Array.get(key, i) : read(fields.get(i), key);
      // A row's names are part of its type, and have been read as text since the first release.
      if (key instanceof Row
          && parts[i] != null
          && fields.get(i).getName().equals("positionByName")) {
        parts[i] = parts[i].toString();
      }
    }
    return parts;
  }

  /** Reads the field that Flink knows by this name, as in a POJO. */
  public static Function<Object, Object> readerOf(Class<?> type, String name) {
    Field field = Objects.requireNonNull(TypeExtractor.getDeclaredField(type, name), name);
    field.setAccessible(true);
    return record -> read(field, record);
  }

  /** Sets a field of one of Flink's objects, also a final one. */
  static void write(Object owner, String name, Object value) {
    Field field =
        Objects.requireNonNull(TypeExtractor.getDeclaredField(owner.getClass(), name), name);
    field.setAccessible(true);
    try {
      field.set(owner, value);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException("Cannot write " + field, e);
    }
  }

  /**
   * Frees an anonymous class of an enclosing instance that it does not use. Flink's own pass would
   * miss it, since it skips inherited fields and does not look into lists.
   */
  public static void cleanClosure(Object function) {
    try {
      ClosureCleaner.clean(function, ExecutionConfig.ClosureCleanerLevel.RECURSIVE, false);
    } catch (RuntimeException uncleanable) {
      // If it cannot be serialized either, Flink says so when the function joins a job.
      return;
    }
  }

  /** Whether equality rests on fields that cannot be read, or on transient ones alone. */
  public static boolean hidesItsValue(Class<?> type) {
    return HIDING.get(type);
  }

  public static boolean overrides(Class<?> type, String methodOfObject) {
    try {
      return type.getMethod(methodOfObject).getDeclaringClass() != Object.class;
    } catch (NoSuchMethodException e) {
      throw new IllegalArgumentException(e);
    }
  }

  static Object call(Object key, String method) {
    try {
      return key.getClass().getMethod(method).invoke(key);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Cannot read a key of " + key.getClass(), e);
    }
  }

  private static Object read(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException("Cannot read " + field, e);
    }
  }

  private static List<Field> readableFieldsOf(Class<?> type) {
    return instanceFieldsOf(type)
        .filter(field -> !isTransient(field) && field.trySetAccessible())
        .sorted(Comparator.comparing(Field::getName))
        .collect(Collectors.toList());
  }

  private static boolean showsAllFields(Class<?> type) {
    return instanceFieldsOf(type).allMatch(Field::trySetAccessible)
        && (!FIELDS.get(type).isEmpty() || instanceFieldsOf(type).findAny().isEmpty());
  }

  private static Stream<Field> instanceFieldsOf(Class<?> type) {
    return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
        .flatMap(declaring -> Stream.of(declaring.getDeclaredFields()))
        .filter(field -> !Modifier.isStatic(field.getModifiers()));
  }

  private static boolean isTransient(Field field) {
    return Modifier.isTransient(field.getModifiers());
  }
}
