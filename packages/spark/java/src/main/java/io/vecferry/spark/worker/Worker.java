package io.vecferry.spark.worker;

import com.fasterxml.jackson.databind.JsonNode;
import io.vecferry.spark.VecferryException;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;

/** A Node process, which answers one request after the other. protocol.ts describes its lines. */
final class Worker {
  /** A worker ends by itself after it has been idle for somewhat longer than this. */
  private static final long REUSE_MILLIS = 300_000;

  private static final int LOG_CHARACTERS = 2000;
  private static final int STOP_SECONDS = 5;

  /** The latest comes first, so that workers that are no longer needed grow old and end. */
  private static final Deque<Worker> IDLE = new ArrayDeque<>();

  private final Process process;
  private final File log;
  private final OutputStream stdin;
  private final DataInputStream stdout;
  private long idleSince;

  private Worker() throws IOException {
    Installation installation = Installation.get();
    log = installation.newLog();
    process = new ProcessBuilder(installation.command()).redirectError(log).start();
    stdin = process.getOutputStream();
    stdout = new DataInputStream(process.getInputStream());
  }

  /** An idle worker, or else a new one. */
  static Worker acquire() {
    for (Worker worker = pollIdle(); worker != null; worker = pollIdle()) {
      if (worker.process.isAlive()
          && System.currentTimeMillis() - worker.idleSince < REUSE_MILLIS) {
        return worker;
      }
      worker.discard();
    }

    try {
      return new Worker().greeted();
    } catch (IOException error) {
      throw new VecferryException(
          "unavailable",
          "The vecferry worker did not start: "
              + error.getMessage()
              + ". If the temporary folder allows no programs, set VECFERRY_TMPDIR to another, or"
              + " VECFERRY_NODE to the path of a Node.",
          error);
    }
  }

  /** Offers the worker to the next request. Its last answer must have been read to its end. */
  void release() {
    idleSince = System.currentTimeMillis();
    synchronized (IDLE) {
      IDLE.push(this);
    }
  }

  /** Sends a line, and the first {@code length} of the bytes after it. */
  void send(JsonNode message, byte[] bytes, int length) throws IOException {
    stdin.write((message + "\n").getBytes(StandardCharsets.UTF_8));
    stdin.write(bytes, 0, length);
    stdin.flush();
  }

  boolean hasOutput() throws IOException {
    return stdout.available() > 0;
  }

  JsonNode readMessage() throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int next = stdout.read(); next != '\n'; next = stdout.read()) {
      if (next < 0) {
        throw new EOFException();
      }
      line.write(next);
    }
    return Json.parse(new String(line.toByteArray(), StandardCharsets.UTF_8));
  }

  void readBytes(byte[] into, int length) throws IOException {
    stdout.readFully(into, 0, length);
  }

  /**
   * Ends the process. A thread that is reading from it or writing to it then gets an IOException.
   */
  void discard() {
    process.destroyForcibly();
    log.delete();
  }

  /** Ends a worker whose pipe has broken, and says why it broke. */
  VecferryException explainEnd(IOException cause) {
    String status = "unknown";
    String output = "";
    try {
      if (process.waitFor(STOP_SECONDS, TimeUnit.SECONDS)) {
        status = String.valueOf(process.exitValue());
      }
      output = new String(Files.readAllBytes(log.toPath()), StandardCharsets.UTF_8).trim();
    } catch (InterruptedException error) {
      Thread.currentThread().interrupt();
    } catch (IOException error) {
      cause.addSuppressed(error);
    }
    discard();

    String reason =
        output.isEmpty()
            ? "It may have run out of memory; raise spark.executor.memoryOverhead."
            : output.substring(Math.max(0, output.length() - LOG_CHARACTERS));
    return new VecferryException(
        "internal",
        "The vecferry worker ended with status " + status + " before it answered. " + reason,
        cause);
  }

  private Worker greeted() {
    String version;
    try {
      version = readMessage().path("hello").asText();
    } catch (IOException error) {
      throw explainEnd(error);
    }

    if (!version.equals(Installation.VERSION)) {
      discard();
      throw new VecferryException(
          "unsupported",
          "The jar has version "
              + Installation.VERSION
              + ", and its worker has "
              + version
              + ". Keep only one vecferry-spark jar on the class path.");
    }
    return this;
  }

  private static Worker pollIdle() {
    synchronized (IDLE) {
      return IDLE.poll();
    }
  }
}
