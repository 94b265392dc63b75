package io.vecferry.spark;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.vecferry.spark.read.VecferryScanBuilder;
import io.vecferry.spark.worker.Exchange;
import io.vecferry.spark.worker.Json;
import io.vecferry.spark.worker.Target;
import io.vecferry.spark.write.VecferryWriteBuilder;
import java.util.EnumSet;
import java.util.Set;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.SupportsWrite;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** A source or target of a format. It asks the worker for its schema only when Spark needs that. */
public class VecferryTable implements SupportsRead, SupportsWrite {
  private final String name;
  private final Target target;
  private final StructType givenSchema;
  private JsonNode description;

  /** {@code givenSchema} is that of the job's reader or of the rows to write, or else null. */
  VecferryTable(String name, Target target, StructType givenSchema) {
    this.name = name;
    this.target = target;
    this.givenSchema = givenSchema;
  }

  /** Spark prints the name in its plans, so it holds none of the options. */
  @Override
  public String name() {
    return name;
  }

  @Override
  public String toString() {
    return name;
  }

  // Spark 3.5 has no other method that a table must implement for its columns.
  @Override
  @SuppressWarnings("deprecation")
  public StructType schema() {
    return givenSchema != null ? givenSchema : Json.toSchema(description().get("schema"));
  }

  /** Whether the schema is the source's own, and not one that the job gave. */
  public boolean hasOwnSchema() {
    return givenSchema == null;
  }

  /** What the worker found out about the source, which it needs again for each query. */
  public String described() {
    return description().get("described").asText();
  }

  @Override
  public Set<TableCapability> capabilities() {
    return EnumSet.of(
        TableCapability.BATCH_READ,
        TableCapability.BATCH_WRITE,
        TableCapability.STREAMING_WRITE,
        TableCapability.TRUNCATE,
        TableCapability.OVERWRITE_BY_FILTER);
  }

  @Override
  public ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
    return new VecferryScanBuilder(this, target.with(options.asCaseSensitiveMap()));
  }

  @Override
  public WriteBuilder newWriteBuilder(LogicalWriteInfo info) {
    return new VecferryWriteBuilder(this, target.with(info.options().asCaseSensitiveMap()), info);
  }

  Target target() {
    return target;
  }

  private synchronized JsonNode description() {
    if (description == null) {
      ObjectNode request = target.request("describe");
      if (givenSchema != null) {
        request.set("schema", Json.of(givenSchema));
      }
      description = Exchange.call(request);
    }
    return description;
  }
}
