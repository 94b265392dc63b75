package io.vecferry.spark;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.vecferry.spark.worker.Exchange;
import io.vecferry.spark.worker.ExpressionJson;
import io.vecferry.spark.worker.Json;
import io.vecferry.spark.worker.Target;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.analysis.NamespaceAlreadyExistsException;
import org.apache.spark.sql.catalyst.analysis.NoSuchNamespaceException;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.catalyst.analysis.NonEmptyNamespaceException;
import org.apache.spark.sql.catalyst.analysis.TableAlreadyExistsException;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.NamespaceChange;
import org.apache.spark.sql.connector.catalog.StagedTable;
import org.apache.spark.sql.connector.catalog.StagingTableCatalog;
import org.apache.spark.sql.connector.catalog.SupportsNamespaces;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/**
 * A server as a catalog. The option {@code format} names the connector's format, as a plug-in
 * needs.
 */
public class VecferryCatalog implements StagingTableCatalog, SupportsNamespaces {
  private String name;
  private Target server;
  private String[] defaultNamespace;

  /** The name of the format whose catalog this is. It may take its own options out of the map. */
  protected String workerFormat(Map<String, String> options) {
    String format = options.remove("format");
    if (format == null) {
      throw new VecferryException(
          "invalid_option", "Set spark.sql.catalog." + name + ".format to the name of a format.");
    }
    return format;
  }

  @Override
  public void initialize(String catalogName, CaseInsensitiveStringMap given) {
    Map<String, String> options = new HashMap<>(given.asCaseSensitiveMap());
    name = catalogName;
    String format = workerFormat(options);
    server = Target.of(format, options);
  }

  @Override
  public String name() {
    return name;
  }

  /** A table that is made from a query keeps the query's NOT NULL, which a sorting key needs. */
  @Override
  public boolean useNullableQuerySchema() {
    return false;
  }

  @Override
  public synchronized String[] defaultNamespace() {
    if (defaultNamespace == null) {
      defaultNamespace = new String[] {Exchange.call(server.request("default_namespace")).asText()};
    }
    return defaultNamespace.clone();
  }

  @Override
  public String[][] listNamespaces() {
    return Stream.of(Json.texts(Exchange.call(server.request("list_namespaces"))))
        .map(namespace -> new String[] {namespace})
        .toArray(String[][]::new);
  }

  @Override
  public String[][] listNamespaces(String[] parent) throws NoSuchNamespaceException {
    requireNamespace(parent);
    return parent.length == 0 ? listNamespaces() : new String[0][];
  }

  @Override
  public boolean namespaceExists(String[] namespace) {
    return namespace.length == 0
        || Stream.of(listNamespaces()).anyMatch(each -> Arrays.equals(each, namespace));
  }

  @Override
  public Map<String, String> loadNamespaceMetadata(String[] namespace)
      throws NoSuchNamespaceException {
    requireNamespace(namespace);
    return new HashMap<>();
  }

  @Override
  public void createNamespace(String[] namespace, Map<String, String> properties)
      throws NamespaceAlreadyExistsException {
    if (namespaceExists(namespace)) {
      throw new NamespaceAlreadyExistsException(namespace);
    }
    Exchange.call(request("create_namespace", namespace).set("properties", Json.of(properties)));
  }

  @Override
  public void alterNamespace(String[] namespace, NamespaceChange... changes) {
    throw unsupportedAlter();
  }

  @Override
  public boolean dropNamespace(String[] namespace, boolean cascade)
      throws NoSuchNamespaceException, NonEmptyNamespaceException {
    if (listTables(namespace).length > 0 && !cascade) {
      throw new NonEmptyNamespaceException(namespace);
    }
    Exchange.call(request("drop_namespace", namespace));
    return true;
  }

  @Override
  public Identifier[] listTables(String[] namespace) throws NoSuchNamespaceException {
    requireNamespace(namespace);
    String[] full = namespace.length == 0 ? defaultNamespace() : namespace;
    return Stream.of(Json.texts(Exchange.call(request("list_tables", full))))
        .map(table -> Identifier.of(full, table))
        .toArray(Identifier[]::new);
  }

  @Override
  public Table loadTable(Identifier identifier) throws NoSuchTableException {
    Table table = findTable(identifier);
    if (table == null) {
      throw new NoSuchTableException(identifier);
    }
    return table;
  }

  @Override
  public boolean tableExists(Identifier identifier) {
    return findTable(identifier) != null;
  }

  // The forms that take a StructType are the ones that Spark 3.5 and Spark 4 both lead to.
  @Override
  @SuppressWarnings("deprecation")
  public Table createTable(
      Identifier identifier,
      StructType schema,
      Transform[] partitioning,
      Map<String, String> properties)
      throws TableAlreadyExistsException {
    return stageCreate(identifier, schema, partitioning, properties);
  }

  @Override
  @SuppressWarnings("deprecation")
  public StagedTable stageCreate(
      Identifier identifier,
      StructType schema,
      Transform[] partitioning,
      Map<String, String> properties)
      throws TableAlreadyExistsException {
    if (tableExists(identifier)) {
      throw new TableAlreadyExistsException(identifier);
    }
    return stage(identifier, schema, partitioning, properties, false);
  }

  @Override
  @SuppressWarnings("deprecation")
  public StagedTable stageReplace(
      Identifier identifier,
      StructType schema,
      Transform[] partitioning,
      Map<String, String> properties)
      throws NoSuchTableException {
    loadTable(identifier);
    return stage(identifier, schema, partitioning, properties, true);
  }

  /**
   * Without this method Spark would drop the old table first. A query that fails, or that reads the
   * old table, would then lose its rows.
   */
  @Override
  @SuppressWarnings("deprecation")
  public StagedTable stageCreateOrReplace(
      Identifier identifier,
      StructType schema,
      Transform[] partitioning,
      Map<String, String> properties) {
    return stage(identifier, schema, partitioning, properties, tableExists(identifier));
  }

  @Override
  public Table alterTable(Identifier identifier, TableChange... changes) {
    throw unsupportedAlter();
  }

  @Override
  public boolean dropTable(Identifier identifier) {
    if (!tableExists(identifier)) {
      return false;
    }
    Exchange.call(request("drop_table", identifier));
    return true;
  }

  @Override
  public void renameTable(Identifier from, Identifier to) throws NoSuchTableException {
    loadTable(from);
    Exchange.call(request("rename_table", from).set("to", toJson(to)));
  }

  private StagedTable stage(
      Identifier identifier,
      StructType schema,
      Transform[] partitioning,
      Map<String, String> properties,
      boolean replaces) {
    ObjectNode request = request("create_table", identifier);
    request.set("schema", Json.of(schema));
    request.set("partitioning", ExpressionJson.of(partitioning));
    request.set("properties", Json.of(properties));
    JsonNode facts = Exchange.call(request.put("replaces", replaces));

    request.set("created", facts.get("table"));
    return new StagedCatalogTable(
        identifier.toString(),
        server.withTable(facts.get("table")),
        facts,
        () -> Exchange.call(request.put("command", "keep_table")),
        () -> Exchange.call(request.put("command", "discard_table")));
  }

  private Table findTable(Identifier identifier) {
    JsonNode facts = Exchange.call(request("find_table", identifier));
    if (facts.isNull()) {
      return null;
    }
    return new CatalogTable(identifier.toString(), server.withTable(facts.get("table")), facts);
  }

  private void requireNamespace(String[] namespace) throws NoSuchNamespaceException {
    if (!namespaceExists(namespace)) {
      throw new NoSuchNamespaceException(namespace);
    }
  }

  private ObjectNode request(String command, String[] namespace) {
    return server.request(command).set("namespace", Json.of(namespace));
  }

  private ObjectNode request(String command, Identifier table) {
    return server.request(command).set("table", toJson(table));
  }

  private static ObjectNode toJson(Identifier table) {
    return Json.object().put("name", table.name()).set("namespace", Json.of(table.namespace()));
  }

  private static VecferryException unsupportedAlter() {
    return new VecferryException(
        "unsupported",
        "This catalog cannot run ALTER; run the server's own statement with executeCommand.");
  }
}
