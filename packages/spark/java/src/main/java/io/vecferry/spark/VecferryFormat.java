package io.vecferry.spark;

import io.vecferry.spark.worker.Target;
import java.util.Map;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableProvider;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.sources.DataSourceRegister;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/**
 * The format {@code vecferry}, and the base of the others. Formats differ only in their names, by
 * which the worker knows how to read their options.
 */
public class VecferryFormat implements TableProvider, DataSourceRegister {
  /** Spark asks for the schema and then for the table, and finding the schema may read the data. */
  private VecferryTable inferred;

  @Override
  public String shortName() {
    return "vecferry";
  }

  /** The name by which the worker knows this format. */
  protected String workerFormat() {
    return shortName();
  }

  @Override
  public boolean supportsExternalMetadata() {
    return true;
  }

  @Override
  public StructType inferSchema(CaseInsensitiveStringMap options) {
    inferred =
        new VecferryTable(
            shortName(), Target.of(workerFormat(), options.asCaseSensitiveMap()), null);
    return inferred.schema();
  }

  @Override
  public Table getTable(StructType schema, Transform[] partitioning, Map<String, String> options) {
    if (partitioning.length > 0) {
      throw new VecferryException(
          "unsupported", "The format " + shortName() + " takes no partitionBy; remove it.");
    }

    VecferryTable known = inferred;
    inferred = null;
    if (known != null && known.schema().equals(schema)) {
      return known;
    }
    return new VecferryTable(shortName(), Target.of(workerFormat(), options), schema);
  }
}
