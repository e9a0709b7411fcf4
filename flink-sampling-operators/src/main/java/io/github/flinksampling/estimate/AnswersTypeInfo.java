package io.github.flinksampling.estimate;

import io.github.flinksampling.state.NestingTypeInfo;
import org.apache.flink.api.common.serialization.SerializerConfig;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;

/** Type information for {@link Answers}. */
final class AnswersTypeInfo<K> extends NestingTypeInfo<Answers<K>> {
  private static final long serialVersionUID = 1L;

  private final TypeInformation<K> keyType;

  AnswersTypeInfo(TypeInformation<K> keyType) {
    super(Answers.class, keyType);
    this.keyType = keyType;
  }

  @Override
  public TypeSerializer<Answers<K>> createSerializer(SerializerConfig config) {
    return new AnswersSerializer<>(keyType.createSerializer(config));
  }
}
