package io.github.flinksampling.core.budget;

import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.time.Duration;

/** The budgets in a released jar. They know no costs. */
enum Release {
  FIRST("0.1.0"),
  SECOND("0.2.0");

  private final ClassLoader loader;

  Release(String version) {
    String jar = "flink-sampling-core-" + version + ".jar";
    try {
      URL url = Path.of(System.getProperty("project.root"), "releases", jar).toUri().toURL();
      loader = new URLClassLoader(new URL[] {url}, null);
    } catch (MalformedURLException e) {
      throw new UncheckedIOException(e);
    }
  }

  Released budget(double target, Duration period, boolean shared) {
    try {
      Class<?> type = loader.loadClass((shared ? SharedBudget.class : Budget.class).getName());
      return new Released(
          type.getConstructor(double.class, Duration.class).newInstance(target, period),
          shared
              ? type.getMethod("probabilityOf", long.class, long.class, double.class)
              : type.getMethod("probabilityOf", long.class, double.class));
    } catch (ReflectiveOperationException e) {
      throw new AssertionError(e);
    }
  }

  record Released(Object budget, Method method) implements Run.Rule {
    @Override
    public double probabilityOf(long time, long group, double weight, double cost) {
      try {
        return (double)
            (method.getParameterCount() == 3
                ? method.invoke(budget, time, group, weight)
                : method.invoke(budget, time, weight));
      } catch (ReflectiveOperationException e) {
        throw new AssertionError(e);
      }
    }

    long[] save() throws ReflectiveOperationException {
      return (long[]) budget.getClass().getMethod("save").invoke(budget);
    }
  }
}
