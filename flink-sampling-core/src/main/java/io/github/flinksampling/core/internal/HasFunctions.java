package io.github.flinksampling.core.internal;

import java.util.List;

/** Something that calls users' functions, and shows them to the host that must open them. */
@Internal
public interface HasFunctions {
  /** Any of these may in turn have functions. */
  List<?> functions();
}
