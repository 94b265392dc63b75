import org.apache.spark.sql.SparkSession;

/**
 * A job as a user writes it in Java. It copies a ClickHouse table into a collection, and counts it
 * there.
 */
public final class JavaJob {
  private JavaJob() {}

  /** The argument is the name of both. The catalogs are set up by system properties. */
  public static void main(String[] arguments) {
    String name = arguments[0];
    try (SparkSession spark = SparkSession.builder().master("local[1]").getOrCreate()) {
      spark.sql(
          "CREATE TABLE ch." + name + " AS SELECT id, array(1f, float(id)) AS v FROM range(5)");
      spark
          .table("ch." + name)
          .where("id > 1")
          .write()
          .format("io.qdrant.spark.Qdrant")
          .option("qdrant_url", spark.conf().get("spark.sql.catalog.q.qdrant_url"))
          .option("api_key", "env:VECFERRY_TEST_KEY")
          .option("collection_name", name)
          .option("id_field", "id")
          .option("embedding_field", "v")
          .mode("append")
          .save();
      System.out.println(spark.table("q." + name).count());
    }
  }
}
