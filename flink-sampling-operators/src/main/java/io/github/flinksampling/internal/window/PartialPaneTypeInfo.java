package io.github.flinksampling.internal.window;

import io.github.flinksampling.state.NestingTypeInfo;
import io.github.flinksampling.state.PartialPane;
import io.github.flinksampling.window.ParcelSerializer;
import org.apache.flink.api.common.serialization.SerializerConfig;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;

/** Type information for {@link PartialPane}. */
final class PartialPaneTypeInfo<K, T> extends NestingTypeInfo<PartialPane<K, T>> {
  private static final long serialVersionUID = 1L;

  private final TypeInformation<K> keyType;
  private final TypeInformation<T> recordType;

  PartialPaneTypeInfo(TypeInformation<K> keyType, TypeInformation<T> recordType) {
    super(PartialPane.class, keyType, recordType);
    this.keyType = keyType;
    this.recordType = recordType;
  }

  @Override
  public TypeSerializer<PartialPane<K, T>> createSerializer(SerializerConfig config) {
    return new ParcelSerializer<>(
        keyType.createSerializer(config), recordType.createSerializer(config));
  }
}
