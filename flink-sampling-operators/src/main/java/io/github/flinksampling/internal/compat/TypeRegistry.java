package io.github.flinksampling.internal.compat;

import io.github.flinksampling.core.internal.Internal;
import java.lang.ref.Cleaner;
import java.lang.reflect.Field;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.TypeInfoFactory;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.java.typeutils.TypeExtractor;
import org.jspecify.annotations.Nullable;

/**
 * Enters types in Flink's static table of factories, which knows only whole types such as {@code
 * Sampled<Flight>}, and has no removal. An entry would keep a job's class loader alive, so it is
 * taken out again once nothing is left of the jobs that it was made for.
 */
@Internal
@SuppressWarnings("LockOnNonEnclosingClassLiteral") // No class of ours is shared by all jobs.
public final class TypeRegistry {
  /** How many parts of jobs still need each entry that is not for ever. */
  private static final Map<Type, Integer> USERS = new HashMap<>();

  private static @Nullable Cleaner cleaner;

  private TypeRegistry() {}

  /**
   * Enters a class, with the type of its one parameter unless that is null. Does nothing for a
   * parameter whose own arguments are not known.
   *
   * @param user a part of the job; the entry lasts at least as long as it does
   */
  @SuppressWarnings("deprecation") // Flink 1.20 has no other way but the job's configuration.
  public static void enter(
      Class<?> raw,
      @Nullable TypeInformation<?> parameter,
      Class<? extends TypeInfoFactory<?>> factory,
      Object user) {
    Type argument = typeOf(parameter);
    if (parameter != null && argument == null) {
      return;
    }
    Type type = argument == null ? raw : new Parameterized(raw, argument);
    synchronized (TypeExtractor.class) {
      boolean isNew = TypeExtractor.getTypeInfoFactory(type) == null;
      if (isNew) {
        TypeExtractor.registerFactory(type, factory);
      }
      if (isNew ? isOfAJob(factory) || isOfAJob(type) : USERS.containsKey(type)) {
        removeAfter(user, type);
      }
    }
  }

  /** The job's loader may be closed by then, so the removal must need none of its classes. */
  private static void removeAfter(Object user, Type type) {
    Map<?, ?> table;
    try {
      Field field = TypeExtractor.class.getDeclaredField("registeredTypeInfoFactories");
      field.setAccessible(true);
      table = (Map<?, ?>) field.get(null);
    } catch (ReflectiveOperationException | RuntimeException e) {
      Warnings.log(
          "This Flink will keep the job's classes after it has ended. Build jobs in a process of"
              + " their own, as `flink run` does. The cause: "
              + e);
      return;
    }
    USERS.merge(type, 1, Integer::sum);
    cleaner = cleaner == null ? Cleaner.create() : cleaner;
    cleaner.register(
        user,
        () -> {
          synchronized (TypeExtractor.class) {
            if (USERS.merge(type, -1, Integer::sum) == 0) {
              USERS.remove(type);
              table.remove(type);
            }
          }
        });
  }

  /** Whether the type has a class that Flink's own do not keep alive anyway. */
  private static boolean isOfAJob(Type type) {
    if (type instanceof Parameterized) {
      Parameterized whole = (Parameterized) type;
      return isOfAJob(whole.raw) || Stream.of(whole.arguments).anyMatch(TypeRegistry::isOfAJob);
    }
    ClassLoader loader = ((Class<?>) type).getClassLoader();
    return loader != null
        && Stream.iterate(
                TypeExtractor.class.getClassLoader(), Objects::nonNull, ClassLoader::getParent)
            .noneMatch(loader::equals);
  }

  /** Null if the type information does not tell all its type arguments. */
  private static @Nullable Type typeOf(@Nullable TypeInformation<?> information) {
    if (information == null) {
      return null;
    }
    Class<?> raw = information.getTypeClass();
    Type[] arguments = new Type[raw.getTypeParameters().length];
    for (int i = 0; i < arguments.length; i++) {
      Type argument =
          typeOf(information.getGenericParameters().get(raw.getTypeParameters()[i].getName()));
      if (argument == null) {
        return null;
      }
      arguments[i] = argument;
    }
    return arguments.length == 0 ? raw : new Parameterized(raw, arguments);
  }

  /** Equal to the JDK's own, with the same hash code. */
  private static final class Parameterized implements ParameterizedType {
    private final Class<?> raw;
    private final Type[] arguments;

    Parameterized(Class<?> raw, Type... arguments) {
      this.raw = raw;
      this.arguments = arguments;
    }

    @Override
    public Type[] getActualTypeArguments() {
      return arguments.clone();
    }

    @Override
    public Type getRawType() {
      return raw;
    }

    @Override
    public @Nullable Type getOwnerType() {
      return raw.getDeclaringClass();
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof ParameterizedType
          && raw.equals(((ParameterizedType) other).getRawType())
          && Arrays.equals(arguments, ((ParameterizedType) other).getActualTypeArguments());
    }

    @Override
    public int hashCode() {
      return Arrays.hashCode(arguments) ^ Objects.hashCode(getOwnerType()) ^ raw.hashCode();
    }
  }
}
