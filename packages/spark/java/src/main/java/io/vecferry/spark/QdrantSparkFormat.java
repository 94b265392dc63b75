package io.vecferry.spark;

/** The format that qdrant-spark jobs name, by its class or by its short name. */
public class QdrantSparkFormat extends VecferryFormat {
  @Override
  public String shortName() {
    return "qdrant";
  }

  @Override
  protected String workerFormat() {
    return "io.qdrant.spark.Qdrant";
  }
}
