package io.vecferry.spark.worker;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.File;
import java.io.Serializable;
import java.time.ZoneId;
import java.util.Collections;
import java.util.Locale;
import java.util.Map;
import org.apache.spark.SparkFiles;
import org.apache.spark.sql.internal.SQLConf;

/** A format with a job's options: the part that all the requests about one source or sink share. */
public final class Target implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final String REDACTION = "spark.sql.redaction.options.regex";

  /** The wheel's hide_secrets adds the same pattern. */
  private static final String SECRET_OPTIONS =
      "(?i)api_key|headers|proxy|access_key|spark\\.fuse\\.qdrant\\.config";

  /** As text, because it travels to the executors. */
  private final String json;

  private Target(ObjectNode fields) {
    json = fields.toString();
  }

  /** Runs on the driver, whose folder and version then hold for the executors too. */
  public static Target of(String format, Map<String, String> options) {
    hideSecrets();
    ObjectNode fields = Json.object().put("format", format);
    fields.put("folder", new File("").getAbsolutePath()).put("version", Installation.VERSION);
    fields.putObject("options");
    return new Target(fields).with(options);
  }

  /** The same with further options, and with the time zone that the session has now. */
  public Target with(Map<String, String> options) {
    ObjectNode fields = fields();
    ObjectNode merged = (ObjectNode) fields.get("options");
    options.forEach((name, value) -> merged.put(name.toLowerCase(Locale.ROOT), value));

    ZoneId zone =
        ZoneId.of(
            SQLConf.get().sessionLocalTimeZone().replaceFirst("([+-])(\\d):", "$10$2:"),
            ZoneId.SHORT_IDS);
    return new Target(fields.put("zone", zone.getId()));
  }

  /** The same for one table of a catalog. */
  public Target withTable(JsonNode table) {
    ObjectNode fields = fields();
    fields.set("table", table);
    return new Target(fields).with(Collections.emptyMap());
  }

  /** A new request, to which the caller adds the fields of its command. */
  public ObjectNode request(String command) {
    ObjectNode request = fields().put("command", command);
    // On an executor of Spark 4, each session has a folder of its own inside the root.
    request.putArray("files").add(SparkFiles.get("")).add(SparkFiles.getRootDirectory());
    return request;
  }

  private ObjectNode fields() {
    return (ObjectNode) Json.parse(json);
  }

  /**
   * Spark prints a write's options in its plans and its event log, and by itself masks only
   * passwords.
   */
  private static void hideSecrets() {
    SQLConf conf = SQLConf.get();
    String pattern = conf.getConfString(REDACTION);
    if (!pattern.contains(SECRET_OPTIONS)) {
      conf.setConfString(
          REDACTION, pattern.isEmpty() ? SECRET_OPTIONS : pattern + "|" + SECRET_OPTIONS);
    }
  }
}
