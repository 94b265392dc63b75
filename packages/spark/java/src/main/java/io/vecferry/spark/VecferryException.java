package io.vecferry.spark;

/**
 * A failure of vecferry. Its message starts with its code in brackets, as Spark's own errors do.
 */
public class VecferryException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String code;

  /** Makes an error that has no cause in this JVM. */
  public VecferryException(String code, String message) {
    this(code, message, null);
  }

  /** Makes an error that explains another. */
  public VecferryException(String code, String message, Throwable cause) {
    super("[" + code + "] " + message, cause);
    this.code = code;
  }

  /** One of vecferry's error codes, such as {@code not_found}. */
  public String code() {
    return code;
  }
}
