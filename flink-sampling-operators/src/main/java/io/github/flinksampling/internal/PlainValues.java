package io.github.flinksampling.internal;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.InetAddress;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.sql.Time;
import java.sql.Timestamp;
import java.text.SimpleDateFormat;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TimeZone;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.flink.core.memory.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * The value of a key whose fields do not tell it, because they are closed to reflection or hold
 * caches and buffers. Libraries that users may not have are known by name.
 */
final class PlainValues {
  private static final ClassValue<Function<Object, @Nullable Object>> READERS =
      new ClassValue<>() {
        @Override
        protected Function<Object, @Nullable Object> computeValue(Class<?> type) {
          return readerOf(type);
        }
      };

  private static final ClassValue<Boolean> HIDING =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return overrides(type, "hashCode") && !showsAllFields(type);
        }
      };

  private PlainValues() {}

  /** Text, an array or a list that stands for the key; null if its own parts do. */
  static @Nullable Object of(Object key) {
    return READERS.get(key.getClass()).apply(key);
  }

  /** Whether equality rests on fields that cannot be read, or on transient ones alone. */
  static boolean hidesItsValue(Class<?> type) {
    return HIDING.get(type);
  }

  static boolean overrides(Class<?> type, String methodOfObject) {
    return method(type, methodOfObject).getDeclaringClass() != Object.class;
  }

  private static Function<Object, @Nullable Object> readerOf(Class<?> type) {
    if (ByteBuffer.class.isAssignableFrom(type)) {
      return key -> bytesOf((ByteBuffer) key);
    } else if (Date.class.isAssignableFrom(type)) {
      return key -> inUtc((Date) key);
    } else if (Calendar.class.isAssignableFrom(type)) {
      return key ->
          List.of(((Calendar) key).getTimeInMillis(), ((Calendar) key).getTimeZone().getID());
    } else if (InetAddress.class.isAssignableFrom(type)) {
      // Its text gains the host's name once that has been looked up.
      return key -> "/" + ((InetAddress) key).getHostAddress();
    } else if (type == Optional.class) {
      return PlainValues::ofOptional;
    } else if (Map.Entry.class.isAssignableFrom(type)) {
      return key ->
          Arrays.asList(((Map.Entry<?, ?>) key).getKey(), ((Map.Entry<?, ?>) key).getValue());
    } else if (type.isArray()
        || Collection.class.isAssignableFrom(type)
        || Map.class.isAssignableFrom(type)) {
      return key -> null;
    } else if (Buffer.class.isAssignableFrom(type)) {
      return key -> List.of(key.hashCode(), ((Buffer) key).remaining());
    }
    return readerByName(type);
  }

  private static Function<Object, @Nullable Object> readerByName(Class<?> type) {
    String name = type.getName();
    if (is(type, "com.google.protobuf.MessageLite") || is(type, "com.google.protobuf.ByteString")) {
      return key -> call(key, "toByteArray");
    } else if (is(type, "org.apache.flink.table.data.StringData")) {
      return Object::toString;
    } else if (is(type, "org.apache.flink.table.data.binary.BinarySection")) {
      return PlainValues::bytesOfSection;
    } else if (name.startsWith("java.") || name.startsWith("org.apache.avro.")) {
      return overrides(type, "toString") ? Object::toString : key -> null;
    }
    return key -> null;
  }

  private static Object ofOptional(Object key) {
    Object value = ((Optional<?>) key).orElse(null);
    boolean printsItsValue = value == null || value instanceof String || value instanceof Number;
    return printsItsValue ? key.toString() : Collections.singletonList(value);
  }

  private static byte[] bytesOf(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.duplicate().get(bytes);
    return bytes;
  }

  /** What {@code toString()} gives in UTC, and the instant too where that text leaves some out. */
  @SuppressWarnings("JavaUtilDate") // The user's key is one.
  private static Object inUtc(Date date) {
    long millis = date.getTime();
    if (date instanceof Timestamp) {
      String nanos = String.format(Locale.ROOT, "%09d", ((Timestamp) date).getNanos());
      return format("yyyy-MM-dd HH:mm:ss.", date) + nanos.replaceFirst("0{1,8}$", "");
    } else if (date instanceof java.sql.Date) {
      return millis % TimeUnit.DAYS.toMillis(1) == 0 ? format("yyyy-MM-dd", date) : millis;
    } else if (date instanceof Time) {
      boolean isTimeOfDay = millis % 1000 == 0 && millis >= 0 && millis < TimeUnit.DAYS.toMillis(1);
      return isTimeOfDay ? format("HH:mm:ss", date) : millis;
    }
    return millis % 1000 == 0 ? format("EEE MMM dd HH:mm:ss zzz yyyy", date) : millis;
  }

  private static String format(String pattern, Date date) {
    SimpleDateFormat format = new SimpleDateFormat(pattern, Locale.US);
    format.setTimeZone(TimeZone.getTimeZone("UTC"));
    return format.format(date);
  }

  /** One of the Table API's binary values, which lies somewhere in a row of equal buffers. */
  private static byte[] bytesOfSection(Object section) {
    Object[] segments = (Object[]) call(section, "getSegments");
    int offset = (Integer) call(section, "getOffset");
    byte[] bytes = new byte[(Integer) call(section, "getSizeInBytes")];
    for (int i = 0; i < bytes.length; i++) {
      int size = ((MemorySegment) segments[0]).size();
      bytes[i] = ((MemorySegment) segments[(offset + i) / size]).get((offset + i) % size);
    }
    return bytes;
  }

  private static boolean showsAllFields(Class<?> type) {
    boolean showsSome = false;
    boolean hasTransient = false;
    for (Class<?> c = type; c != null; c = c.getSuperclass()) {
      for (Field field : c.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          if (!field.trySetAccessible()) {
            return false;
          }
          hasTransient |= Modifier.isTransient(field.getModifiers());
          showsSome |= !Modifier.isTransient(field.getModifiers());
        }
      }
    }
    return showsSome || !hasTransient;
  }

  private static boolean is(@Nullable Class<?> type, String supertype) {
    return type != null
        && (type.getName().equals(supertype)
            || is(type.getSuperclass(), supertype)
            || Arrays.stream(type.getInterfaces()).anyMatch(other -> is(other, supertype)));
  }

  private static Object call(Object key, String name) {
    try {
      return method(key.getClass(), name).invoke(key);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Cannot read a key of " + key.getClass(), e);
    }
  }

  private static Method method(Class<?> type, String name) {
    try {
      return type.getMethod(name);
    } catch (NoSuchMethodException e) {
      throw new IllegalStateException("Cannot read a key of " + type, e);
    }
  }
}
