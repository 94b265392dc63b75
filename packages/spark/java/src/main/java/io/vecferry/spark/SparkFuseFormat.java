package io.vecferry.spark;

/** The format that spark-fuse jobs name. */
public class SparkFuseFormat extends VecferryFormat {
  @Override
  public String shortName() {
    return "spark-fuse-qdrant";
  }
}
