package io.github.flinksampling.internal.types;

import io.github.flinksampling.core.Sampled;
import io.github.flinksampling.core.internal.Internal;
import io.github.flinksampling.core.internal.StoredForm;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.CompositeType;

/** The type of the records that a user's schema makes of messages. */
@Internal
public final class MessageTypes {
  private MessageTypes() {}

  /** Refuses records that carry a probability, which a first stage would leave out of its own. */
  public static <T> TypeInformation<T> ofFirstStage(TypeInformation<T> records, String cure) {
    boolean storedRow =
        records instanceof CompositeType
            && ((CompositeType<T>) records).hasField(StoredForm.PROBABILITY);
    if (storedRow || Sampled.class.equals(records.getTypeClass())) {
      throw new IllegalArgumentException(
          "The schema's records are a sample already, whose probability must be multiplied in. Let"
              + " the schema give Sampled.of(record, probability, unit), and call "
              + cure
              + ".");
    }
    return records;
  }

  public static <T> TypeInformation<T> ofLaterStage(TypeInformation<Sampled<T>> sampled) {
    TypeInformation<T> records = RecordTypes.inside(sampled);
    if (records == null) {
      throw new IllegalArgumentException(
          "The schema's getProducedType() must give SamplingTypes.sampled(..), but gave "
              + sampled);
    }
    return records;
  }
}
