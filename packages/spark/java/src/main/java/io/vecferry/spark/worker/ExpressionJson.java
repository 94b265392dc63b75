package io.vecferry.spark.worker;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.apache.spark.sql.connector.expressions.Expression;
import org.apache.spark.sql.connector.expressions.Literal;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.unsafe.types.UTF8String;

/** Spells Spark's expressions for the worker, which alone decides what it can do with them. */
public final class ExpressionJson {
  private ExpressionJson() {}

  /** The list of the predicates, each an {@code Expression} of protocol.ts. */
  public static ArrayNode of(Predicate[] predicates) {
    return listOf(predicates, false);
  }

  /** The list of the parts of a PARTITIONED BY. */
  public static ArrayNode of(Transform[] partitioning) {
    ArrayNode list = Json.list();
    for (Transform transform : partitioning) {
      ObjectNode item = list.addObject().put("name", transform.name());
      ArrayNode columns = item.putArray("columns");
      ArrayNode values = item.putArray("values");

      for (Expression argument : transform.arguments()) {
        if (argument instanceof NamedReference) {
          columns.add(String.join(".", ((NamedReference) argument).fieldNames()));
        } else {
          values.add(argument.describe());
        }
      }
    }
    return list;
  }

  private static ArrayNode listOf(Expression[] expressions, boolean areOperands) {
    ArrayNode list = Json.list();
    for (Expression expression : expressions) {
      list.add(toJson(expression, areOperands));
    }
    return list;
  }

  private static ObjectNode toJson(Expression expression, boolean isOperand) {
    // The constants TRUE and FALSE are predicates and literals at once.
    if (expression instanceof Predicate && !(isOperand && expression instanceof Literal)) {
      return operation(((Predicate) expression).name(), expression.children());
    }
    if (expression instanceof NamedReference) {
      return Json.object().set("column", Json.of(((NamedReference) expression).fieldNames()));
    }
    if (expression instanceof Literal && hasText(((Literal<?>) expression).value())) {
      Literal<?> literal = (Literal<?>) expression;
      return Json.object()
          .put("literal", text(literal.value()))
          .put("type", literal.dataType().typeName());
    }
    return operation("OTHER", expression.references());
  }

  private static ObjectNode operation(String name, Expression[] operands) {
    return Json.object().put("op", name).set("operands", listOf(operands, true));
  }

  /** Spark's text may hold bytes that are not UTF-8, which JSON would change. */
  private static boolean hasText(Object value) {
    return !(value instanceof UTF8String) || UTF8String.fromString(value.toString()).equals(value);
  }

  private static String text(Object value) {
    if (value instanceof Decimal) {
      return ((Decimal) value).toJavaBigDecimal().toPlainString();
    }
    if (value instanceof Float) {
      return Double.toString(((Float) value).doubleValue());
    }
    return value == null ? null : value.toString();
  }
}
