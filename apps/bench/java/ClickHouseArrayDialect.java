import java.sql.Types;
import org.apache.spark.sql.jdbc.JdbcDialect;
import org.apache.spark.sql.jdbc.JdbcType;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MetadataBuilder;
import scala.Option;

/** Spark's JDBC source refuses arrays unless a dialect maps them. This one maps vectors. */
public final class ClickHouseArrayDialect extends JdbcDialect {
  private static final long serialVersionUID = 1L;

  @Override
  public boolean canHandle(String url) {
    return url.startsWith("jdbc:ch:");
  }

  @Override
  public Option<DataType> getCatalystType(int type, String name, int size, MetadataBuilder facts) {
    return Option.apply(type == Types.ARRAY ? DataTypes.createArrayType(DataTypes.FloatType) : null);
  }

  @Override
  public Option<JdbcType> getJDBCType(DataType type) {
    return Option.apply(
        type instanceof ArrayType
            ? new JdbcType("Array(Float32)", Types.ARRAY)
            : type.equals(DataTypes.FloatType) ? new JdbcType("Float32", Types.FLOAT) : null);
  }
}
