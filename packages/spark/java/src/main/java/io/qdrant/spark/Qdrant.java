package io.qdrant.spark;

import io.vecferry.spark.QdrantSparkFormat;

/** The name by which qdrant-spark jobs ask for their format. */
public class Qdrant extends QdrantSparkFormat {}
