package io.github.flinksampling.sql.internal.format;

import io.github.flinksampling.core.internal.Internal;
import java.time.Duration;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.Set;
import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.connector.format.DecodingFormat;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.factories.DeserializationFormatFactory;
import org.apache.flink.table.factories.DynamicTableFactory;
import org.apache.flink.table.factories.Factory;
import org.apache.flink.table.factories.FactoryUtil;
import org.apache.flink.types.RowKind;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the inner format, and refuses tables that cannot be sampled message by message. */
@Internal
public final class SampledFormatFactory implements DeserializationFormatFactory {
  static final String NAME = "sampled";
  static final Logger LOG = LoggerFactory.getLogger("io.github.flinksampling");

  private static final String FOR_CHANGELOGS =
      " An update or a deletion would be kept without the row that it changes. Read the table"
          + " unsampled, and keep the rows WHERE SAMPLE_UNIT(primary_key, rate) IS NOT NULL.";

  @Override
  public String factoryIdentifier() {
    return NAME;
  }

  @Override
  public Set<ConfigOption<?>> requiredOptions() {
    return Set.of(FormatOptions.FORMAT, FormatOptions.RATE);
  }

  /** A connector refuses keys that are not named here, before it tells us the inner format. */
  @Override
  public Set<ConfigOption<?>> optionalOptions() {
    Set<ConfigOption<?>> options =
        new HashSet<>(Set.of(FormatOptions.SEED, FormatOptions.RESAMPLE));
    for (String format : formatsIn(Thread.currentThread().getContextClassLoader())) {
      options.add(ConfigOptions.key(format).mapType().noDefaultValue());
    }
    for (String format : formatsIn(SampledFormatFactory.class.getClassLoader())) {
      options.add(ConfigOptions.key(format).mapType().noDefaultValue());
    }
    return options;
  }

  private static Set<String> formatsIn(ClassLoader loader) {
    Set<String> names = new HashSet<>();
    for (Iterator<Factory> all = ServiceLoader.load(Factory.class, loader).iterator(); ; ) {
      try {
        if (!all.hasNext()) {
          return names;
        }
        Factory factory = all.next();
        if (factory instanceof DeserializationFormatFactory) {
          names.add(factory.factoryIdentifier());
        }
      } catch (NoClassDefFoundError | ServiceConfigurationError e) {
        LOG.debug("Skipping a factory that lacks its dependencies, as Flink does", e);
      }
    }
  }

  @Override
  public DecodingFormat<DeserializationSchema<RowData>> createDecodingFormat(
      DynamicTableFactory.Context context, ReadableConfig formatOptions) {
    FormatOptions options = new FormatOptions(formatOptions);
    DeserializationFormatFactory factory = find(options.format, context);
    DecodingFormat<DeserializationSchema<RowData>> inner =
        factory.createDecodingFormat(context, options.of(factory));
    if (!inner.getChangelogMode().containsOnly(RowKind.INSERT)) {
      throw refusal("'" + options.format + "' is a changelog format." + FOR_CHANGELOGS);
    }
    Map<String, String> table = context.getCatalogTable().getOptions();
    checkConnector(table.getOrDefault(FactoryUtil.CONNECTOR.key(), ""), options.format);
    if (options.has("allow-comments") && !options.has("ignore-parse-errors")) {
      throw refusal(
          "'sampled.csv.allow-comments' needs 'sampled.csv.ignore-parse-errors' = 'true', or a comment would fail the job once one is kept.");
    }
    if (!context.getCatalogTable().getResolvedSchema().getWatermarkSpecs().isEmpty()
        && options.rate < 1
        && hasIdleTimeout(table, context.getConfiguration())) {
      LOG.warn(
          "The table {} has the format 'sampled' and an idle timeout. Flink sees only kept rows, so"
              + " a partition with fewer than {} messages per timeout can count as idle. If it also"
              + " lags, windows drop its rows as late, and totals are too low. Raise the timeout, or"
              + " read the format 'raw', sample with SAMPLE_ROWS and parse afterwards.",
          context.getObjectIdentifier().getObjectName(),
          Math.round(2 / options.rate));
    }
    return new SampledFormat(inner, options);
  }

  private static DeserializationFormatFactory find(
      String format, DynamicTableFactory.Context context) {
    try {
      return FactoryUtil.discoverFactory(
          context.getClassLoader(), DeserializationFormatFactory.class, format);
    } catch (ValidationException e) {
      throw new ValidationException(
          "The option 'sampled.format' must name a format on the class path that decodes single"
              + " messages, but was '"
              + format
              + "'. Sample Parquet or ORC with SAMPLE_ROWS.",
          e);
    }
  }

  private static void checkConnector(String connector, String format) {
    if (connector.startsWith("upsert")) {
      throw refusal("'" + connector + "' reads a changelog." + FOR_CHANGELOGS);
    }
    if (connector.equals("filesystem")
        && (format.startsWith("avro") || format.equals("protobuf"))) {
      throw refusal(
          "in a file it takes each line for a message, and '"
              + format
              + "' has no lines. Read the files unsampled, and use SAMPLE_ROWS.");
    }
  }

  private static boolean hasIdleTimeout(Map<String, String> table, ReadableConfig session) {
    Duration ofSession = session.get(duration("table.exec.source.idle-timeout", Duration.ZERO));
    return !Configuration.fromMap(table)
        .get(duration("scan.watermark.idle-timeout", ofSession))
        .isZero();
  }

  private static ConfigOption<Duration> duration(String key, Duration otherwise) {
    return ConfigOptions.key(key).durationType().defaultValue(otherwise);
  }

  static ValidationException refusal(String reason) {
    return new ValidationException("The format 'sampled' cannot read this table: " + reason);
  }
}
