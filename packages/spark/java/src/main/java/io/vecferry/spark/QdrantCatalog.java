package io.vecferry.spark;

import java.util.Map;

/** The collections of a Qdrant server, as tables. */
public class QdrantCatalog extends VecferryCatalog {
  @Override
  protected String workerFormat(Map<String, String> options) {
    return "io.qdrant.spark.Qdrant";
  }
}
