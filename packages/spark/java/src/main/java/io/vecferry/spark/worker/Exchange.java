package io.vecferry.spark.worker;

import com.fasterxml.jackson.databind.JsonNode;
import io.vecferry.spark.VecferryException;
import java.io.IOException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.spark.TaskContext;

/** One request to a worker, and its answer. Closing it cancels the request if that still runs. */
public final class Exchange implements AutoCloseable {
  private static final long WATCH_MILLIS = 200;
  private static final long CANCEL_MILLIS = 5000;
  private static final byte[] NO_BYTES = {};

  /** A read from a pipe cannot be interrupted, so this thread ends the workers of killed tasks. */
  private static final ScheduledExecutorService WATCHER =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread thread = new Thread(task, "vecferry-watcher");
            thread.setDaemon(true);
            return thread;
          });

  private final TaskContext task = TaskContext.get();
  private final Consumer<String> onNotice;
  private final Worker worker = Worker.acquire();
  private final Future<?> watch;
  private volatile long deadline = Long.MAX_VALUE;
  private boolean ended;
  private byte[] bytes = NO_BYTES;
  private JsonNode result;

  /** Sends the request. {@code onNotice} receives each notice as a line for the log. */
  public Exchange(JsonNode request, Consumer<String> onNotice) {
    this.onNotice = onNotice;
    watch =
        WATCHER.scheduleWithFixedDelay(
            this::check, WATCH_MILLIS, WATCH_MILLIS, TimeUnit.MILLISECONDS);
    send(request, NO_BYTES, 0);
  }

  /** The result of a request that has no input. Its notices go to this JVM's log. */
  public static JsonNode call(JsonNode request) {
    try (Exchange exchange = new Exchange(request, Notices::log)) {
      return exchange.result();
    }
  }

  /** Sends the next piece of the input. It throws as soon as the request has failed. */
  public void sendInput(byte[] input, int length) {
    send(Json.object().put("bytes", length), input, length);
    try {
      if (worker.hasOutput()) {
        result();
      }
    } catch (IOException error) {
      throw broken(error);
    }
  }

  /** Says that the input is whole. */
  public void endInput() {
    send(Json.object().put("end", true), NO_BYTES, 0);
  }

  /**
   * The next line that announces rows, or null after the last. {@link #bytes} then has their data.
   */
  public JsonNode nextRows() {
    try {
      while (!ended) {
        JsonNode message = worker.readMessage();
        if (message.has("rows")) {
          int length = message.get("bytes").asInt();
          bytes = length > bytes.length ? new byte[length] : bytes;
          worker.readBytes(bytes, length);
          return message;
        }
        handle(message);
      }
      return null;
    } catch (IOException error) {
      throw broken(error);
    }
  }

  /** The data of the last rows. The next call of {@link #nextRows} overwrites it. */
  public byte[] bytes() {
    return bytes;
  }

  /** Waits for the end of the answer, and passes over any rows before it. */
  public JsonNode result() {
    while (!ended) {
      nextRows();
    }
    return result;
  }

  @Override
  public void close() {
    if (ended) {
      return;
    }

    deadline = Math.min(deadline, System.currentTimeMillis() + CANCEL_MILLIS);
    try {
      send(Json.object().put("cancel", true), NO_BYTES, 0);
      result();
    } catch (VecferryException ignored) {
      // A cancelled request ends with an error, and nobody waits for its result.
    } finally {
      if (end()) {
        worker.discard();
      }
    }
  }

  private void handle(JsonNode message) {
    if (message.has("notice")) {
      onNotice.accept(Notices.toLine(message.get("notice")));
      return;
    }

    if (end()) {
      worker.release();
    }
    JsonNode error = message.get("error");
    if (error != null) {
      throw new VecferryException(error.get("code").asText(), error.get("message").asText());
    }
    result = message.get("result");
  }

  private void send(JsonNode message, byte[] input, int length) {
    if (ended) {
      throw new VecferryException("internal", "The request has already ended.");
    }
    try {
      worker.send(message, input, length);
    } catch (IOException error) {
      throw broken(error);
    }
  }

  private VecferryException broken(IOException cause) {
    end();
    return worker.explainEnd(cause);
  }

  /** Returns whether the exchange was still open. After it, the watcher leaves the worker alone. */
  private synchronized boolean end() {
    boolean wasOpen = !ended;
    ended = true;
    watch.cancel(false);
    return wasOpen;
  }

  /**
   * A killed task that is not waiting for the worker notices by itself, and cancels in good order.
   */
  private synchronized void check() {
    long now = System.currentTimeMillis();
    if (task != null && task.isInterrupted()) {
      deadline = Math.min(deadline, now + CANCEL_MILLIS);
    }
    if (!ended && now > deadline) {
      worker.discard();
    }
  }
}
