package io.github.flinksampling.core.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import java.util.ArrayList;
import java.util.List;

/** Finds reflection, looks at the stack, and static state. */
public final class Compat {
  private static final String OWNERS =
      "java\\.lang\\.(reflect\\.(Field|Method|Constructor|AccessibleObject|Array|Proxy)"
          + "|StackWalker.*|(Inheritable)?ThreadLocal|ClassValue|ref\\..*|invoke\\.\\w*Handle.*)";
  private static final String METHODS =
      ".*\\.(Class\\.(forName|get(Declared)?(Field|Method|Constructor)s?)|getStackTrace|registerFactory)";
  private static final String MUTABLE = "java\\.util\\..*(Map|List|Set|Queue|Deque|Atomic\\w+)";

  private Compat() {}

  /** The package must have some, or the search may be blind. */
  public static void assertConfinedTo(String compat, Iterable<JavaClass> classes) {
    List<String> inside = new ArrayList<>();
    List<String> outside = new ArrayList<>();
    for (JavaClass type : classes) {
      List<String> found = type.getPackageName().equals(compat) ? inside : outside;
      type.getAccessesFromSelf().stream()
          .filter(Compat::isSuspect)
          .forEach(access -> found.add(access.getDescription()));
      type.getFields().stream()
          .filter(field -> field.getModifiers().contains(JavaModifier.STATIC))
          .filter(field -> !field.getModifiers().contains(JavaModifier.FINAL))
          .forEach(field -> found.add(field.getDescription()));
    }
    assertThat(outside).isEmpty();
    assertThat(inside).isNotEmpty();
  }

  private static boolean isSuspect(JavaAccess<?> access) {
    String owner = access.getTargetOwner().getName();
    boolean makesAStaticCollection =
        access.getOrigin().getName().equals("<clinit>")
            && access.getName().equals("<init>")
            && owner.matches(MUTABLE);
    return makesAStaticCollection
        || owner.matches(OWNERS)
        || (owner + "." + access.getName()).matches(METHODS);
  }
}
