package io.vecferry.spark.worker;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.vecferry.spark.VecferryException;
import java.io.IOException;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/** The JSON of the worker's protocol, with the Jackson that Spark brings. */
public final class Json {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  private Json() {}

  /** A new empty object. */
  public static ObjectNode object() {
    return MAPPER.createObjectNode();
  }

  /** A new empty list. */
  public static ArrayNode list() {
    return MAPPER.createArrayNode();
  }

  /** The JSON of a map, a list or an array. */
  public static JsonNode of(Object value) {
    return MAPPER.valueToTree(value);
  }

  /** The JSON of a schema, as Spark writes it. */
  public static JsonNode of(StructType schema) {
    return parse(schema.json());
  }

  /** The schema that Spark's JSON describes. */
  public static StructType toSchema(JsonNode json) {
    return (StructType) DataType.fromJson(json.toString());
  }

  /** The items of a list of texts. */
  public static String[] texts(JsonNode list) {
    return MAPPER.convertValue(list, String[].class);
  }

  static JsonNode parse(String text) {
    try {
      return MAPPER.readTree(text);
    } catch (IOException error) {
      throw new VecferryException(
          "internal",
          "The worker wrote a line that is not JSON. A plug-in must not write to stdout.");
    }
  }
}
