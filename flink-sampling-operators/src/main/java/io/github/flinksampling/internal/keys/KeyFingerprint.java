package io.github.flinksampling.internal.keys;

import io.github.flinksampling.core.internal.Generator;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.Xxh64;
import io.github.flinksampling.internal.compat.PlainValues;
import io.github.flinksampling.internal.compat.Reflection;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * 64 bits that tell keys apart, the same on every machine. A hash code will not do: "Aa" and "BB"
 * share theirs. Seeded output depends on this function, so it may change only for keys that it
 * confuses, or that it reads differently from one JVM to the next.
 */
@Internal
public final class KeyFingerprint {
  /** From this depth on, an object is read only once, since the key may refer to itself. */
  private static final int SHALLOW = 7;

  private @Nullable Set<Object> seenDeep;

  private KeyFingerprint() {}

  public static long of(@Nullable Object key) {
    return new KeyFingerprint().of(key, 0);
  }

  /** For a key that is read with every record: other bits than {@link #of}, sooner for text. */
  public static long quickly(@Nullable Object key) {
    return key instanceof String ? Xxh64.of((String) key, 0) : of(key);
  }

  private long of(@Nullable Object key, int depth) {
    if (key == null || key.getClass() == Object.class) {
      return 0;
    }
    if (key instanceof Long || key instanceof Integer) {
      return Generator.combine(1, ((Number) key).longValue());
    }
    if (key instanceof CharSequence) {
      return ofText(key.toString());
    }
    if (key instanceof Enum) {
      return ofText(((Enum<?>) key).name());
    }
    Object plain = PlainValues.of(key);
    if (plain != null) {
      return of(plain, depth);
    }
    if (depth >= SHALLOW && !isFirstVisit(key)) {
      return 0;
    }
    return ofParts(key, depth + 1);
  }

  private long ofParts(Object key, int depth) {
    long print = 2;
    if (key instanceof Set || key instanceof Map) {
      // A sum, since the order of equal sets may differ.
      for (Object element : key instanceof Set ? (Set<?>) key : ((Map<?, ?>) key).entrySet()) {
        print += Generator.combine(4, of(element, depth));
      }
    } else if (key instanceof Collection) {
      for (Object element : (Collection<?>) key) {
        print = Generator.combine(print, of(element, depth));
      }
    } else {
      for (Object part : Reflection.partsOf(key)) {
        print = Generator.combine(print, of(part, depth));
      }
      if (Reflection.hidesItsValue(key.getClass())) {
        print = Generator.combine(Generator.combine(print, key.hashCode()), textOf(key));
      }
    }
    return print;
  }

  private boolean isFirstVisit(Object part) {
    if (seenDeep == null) {
      seenDeep = Collections.newSetFromMap(new IdentityHashMap<>());
    }
    return seenDeep.add(part);
  }

  private static long textOf(Object key) {
    return Reflection.overrides(key.getClass(), "toString") ? ofText(key.toString()) : 0;
  }

  private static long ofText(String text) {
    long print = 3;
    for (int i = 0; i < text.length(); i++) {
      print = Generator.combine(print, text.charAt(i));
    }
    return print;
  }
}
