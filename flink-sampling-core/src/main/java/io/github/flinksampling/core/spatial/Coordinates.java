package io.github.flinksampling.core.spatial;

import io.github.flinksampling.core.InvalidValueException;
import io.github.flinksampling.core.Measure;
import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Checks;
import io.github.flinksampling.core.internal.HasFunctions;
import io.github.flinksampling.core.internal.Internal;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * The named coordinates that place a record in space. Distance is Euclidean, so all coordinates
 * should be in one unit. Immutable.
 *
 * <pre>{@code
 * Coordinates.of("longitude", Airport::longitude).and("latitude", Airport::latitude)
 * }</pre>
 *
 * @param <T> the type of the records
 */
public final class Coordinates<T> implements HasFunctions, Serializable {
  private static final long serialVersionUID = 1L;

  /** Space and time. A cell of the tessellation has 2^dimensions children. */
  private static final int MAX_DIMENSIONS = 4;

  private final ArrayList<String> names = new ArrayList<>();
  private final ArrayList<Measure<? super T>> measures = new ArrayList<>();

  private Coordinates() {}

  /** One coordinate. The name appears in error messages. */
  public static <T> Coordinates<T> of(String name, Measure<T> coordinate) {
    return new Coordinates<T>().and(name, coordinate);
  }

  /**
   * These coordinates and one more.
   *
   * @throws IllegalArgumentException past 4 coordinates
   */
  public Coordinates<T> and(String name, Measure<? super T> coordinate) {
    Checks.inRange("The number of coordinates", names.size() + 1L, 1, MAX_DIMENSIONS);
    Coordinates<T> more = new Coordinates<>();
    more.names.addAll(names);
    more.measures.addAll(measures);
    more.names.add(Objects.requireNonNull(name, "name"));
    more.measures.add(Objects.requireNonNull(coordinate, "coordinate"));
    return more;
  }

  /** Internal: the same coordinates of records that an earlier stage has sampled. */
  @Internal
  public Coordinates<Sampled<T>> ofSampled() {
    Coordinates<Sampled<T>> wrapped = new Coordinates<>();
    wrapped.names.addAll(names);
    for (Measure<? super T> measure : measures) {
      wrapped.measures.add(sampled -> measure.of(sampled.value()));
    }
    return wrapped;
  }

  /** Internal: for the host that opens them. */
  @Internal
  @Override
  public List<?> functions() {
    return List.copyOf(measures);
  }

  /** The names, in order. */
  public List<String> names() {
    return List.copyOf(names);
  }

  /**
   * A record's coordinates, in order.
   *
   * @throws InvalidValueException naming the coordinate, if one is not finite
   */
  public double[] valuesOf(T record) {
    double[] values = new double[measures.size()];
    for (int axis = 0; axis < values.length; axis++) {
      values[axis] = measures.get(axis).of(record);
      if (!Double.isFinite(values[axis])) {
        throw new InvalidValueException(
            "Coordinate '" + names.get(axis) + "' must be finite, but was " + values[axis]);
      }
    }
    return values;
  }
}
