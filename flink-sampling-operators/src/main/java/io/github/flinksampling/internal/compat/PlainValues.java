package io.github.flinksampling.internal.compat;

import io.github.flinksampling.core.internal.Internal;
import java.net.InetAddress;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.sql.Time;
import java.sql.Timestamp;
import java.text.SimpleDateFormat;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Collections;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TimeZone;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.flink.core.memory.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * The value of a key whose fields do not tell it, because they are closed to reflection or hold
 * caches and buffers. Libraries that users may not have are known by name.
 */
@Internal
public final class PlainValues {
  /** The first that matches a key's class reads it. */
  private static final List<Map.Entry<Predicate<Class<?>>, Function<Object, @Nullable Object>>>
      READERS =
          List.of(
              reader(ByteBuffer.class::isAssignableFrom, key -> bytesOf((ByteBuffer) key)),
              reader(Date.class::isAssignableFrom, key -> inUtc((Date) key)),
              reader(Calendar.class::isAssignableFrom, key -> ofCalendar((Calendar) key)),
              // Its text gains the host's name once that has been looked up.
              reader(
                  InetAddress.class::isAssignableFrom,
                  key -> "/" + ((InetAddress) key).getHostAddress()),
              reader(Optional.class::equals, PlainValues::ofOptional),
              reader(Map.Entry.class::isAssignableFrom, key -> ofEntry((Map.Entry<?, ?>) key)),
              reader(
                  named("java.util.Collection", "java.util.Map").or(Class::isArray), key -> null),
              reader(
                  Buffer.class::isAssignableFrom,
                  key -> List.of(key.hashCode(), ((Buffer) key).remaining())),
              reader(
                  named("com.google.protobuf.MessageLite", "com.google.protobuf.ByteString"),
                  key -> Reflection.call(key, "toByteArray")),
              reader(named("org.apache.flink.table.data.StringData"), Object::toString),
              reader(
                  named("org.apache.flink.table.data.binary.BinarySection"),
                  PlainValues::bytesOfSection),
              reader(PlainValues::printsItsValue, Object::toString),
              reader(type -> true, key -> null));

  private static final ClassValue<Integer> READER_INDEX =
      Reflection.perClass(
          type -> (int) READERS.stream().takeWhile(reader -> !reader.getKey().test(type)).count());

  private PlainValues() {}

  /** Text, an array or a list that stands for the key; null if its own parts do. */
  public static @Nullable Object of(Object key) {
    return READERS.get(READER_INDEX.get(key.getClass())).getValue().apply(key);
  }

  private static Map.Entry<Predicate<Class<?>>, Function<Object, @Nullable Object>> reader(
      Predicate<Class<?>> matches, Function<Object, @Nullable Object> read) {
    return Map.entry(matches, read);
  }

  private static Predicate<Class<?>> named(String... supertypes) {
    return type -> Arrays.stream(supertypes).anyMatch(supertype -> is(type, supertype));
  }

  private static boolean printsItsValue(Class<?> type) {
    String name = type.getName();
    return (name.startsWith("java.") || name.startsWith("org.apache.avro."))
        && Reflection.overrides(type, "toString");
  }

  private static Object ofCalendar(Calendar calendar) {
    return List.of(calendar.getTimeInMillis(), calendar.getTimeZone().getID());
  }

  private static Object ofEntry(Map.Entry<?, ?> entry) {
    return Arrays.asList(entry.getKey(), entry.getValue());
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
    Object[] segments = (Object[]) Reflection.call(section, "getSegments");
    int offset = (Integer) Reflection.call(section, "getOffset");
    byte[] bytes = new byte[(Integer) Reflection.call(section, "getSizeInBytes")];
    for (int i = 0; i < bytes.length; i++) {
      int size = ((MemorySegment) segments[0]).size();
      bytes[i] = ((MemorySegment) segments[(offset + i) / size]).get((offset + i) % size);
    }
    return bytes;
  }

  private static boolean is(@Nullable Class<?> type, String supertype) {
    return type != null
        && (type.getName().equals(supertype)
            || is(type.getSuperclass(), supertype)
            || Arrays.stream(type.getInterfaces()).anyMatch(other -> is(other, supertype)));
  }
}
