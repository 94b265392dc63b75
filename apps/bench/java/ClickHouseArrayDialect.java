import java.sql.Types;
import org.apache.spark.sql.jdbc.JdbcDialect;
import org.apache.spark.sql.jdbc.JdbcType;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MetadataBuilder;
import scala.Option;

/** Spark's JDBC source carries no array without a dialect, so the benchmark gives it this one. */
public final class ClickHouseArrayDialect extends JdbcDialect {
  private static final long serialVersionUID = 1L;

  @Override
  public boolean canHandle(String url) {
    return url.startsWith("jdbc:ch:");
  }

  @Override
  public Option<DataType> getCatalystType(int type, String name, int size, MetadataBuilder metadata) {
    return Option.apply(type == Types.ARRAY ? DataTypes.createArrayType(DataTypes.FloatType) : null);
  }

  @Override
  public Option<JdbcType> getJDBCType(DataType type) {
    if (type instanceof ArrayType) {
      return Option.apply(new JdbcType("Array(Float32)", Types.ARRAY));
    }
    if (type == DataTypes.StringType) {
      return Option.apply(new JdbcType("String", Types.VARCHAR));
    }
    return Option.apply(type == DataTypes.FloatType ? new JdbcType("Float32", Types.FLOAT) : null);
  }
}
