package io.github.flinksampling.testing;

import java.io.Serializable;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/** An object of this JVM that a job's functions can reach, although they are serialized. */
public final class Shared<T> implements Serializable, AutoCloseable {
  private static final long serialVersionUID = 1L;
  private static final Map<UUID, Object> OBJECTS = new ConcurrentHashMap<>();

  private final UUID id = UUID.randomUUID();

  public Shared(T object) {
    OBJECTS.put(id, object);
  }

  @SuppressWarnings("unchecked")
  public T get() {
    return (T) OBJECTS.get(id);
  }

  @Override
  public void close() {
    OBJECTS.remove(id);
  }
}
