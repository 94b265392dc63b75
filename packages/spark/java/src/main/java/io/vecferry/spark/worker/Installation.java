package io.vecferry.spark.worker;

import io.vecferry.spark.VecferryException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/**
 * The worker's script and Node, unpacked from the jars once in each JVM and removed when it ends.
 */
final class Installation {
  static final String VERSION = readVersion();

  private static Installation unpacked;

  private final Path folder;
  private final String node;

  private Installation() throws IOException {
    String parent = System.getenv("VECFERRY_TMPDIR");
    folder =
        Files.createTempDirectory(
            Paths.get(parent != null ? parent : System.getProperty("java.io.tmpdir")), "vecferry-");
    Runtime.getRuntime().addShutdownHook(new Thread(this::remove, "vecferry-clean-up"));

    String own = System.getenv("VECFERRY_NODE");
    node = own == null || own.isEmpty() ? unpackNode() : own;
    unpackScript();
  }

  /**
   * A cleaner of temporary files may remove the folder of a JVM that runs for weeks, so it is
   * checked each time.
   */
  static synchronized Installation get() throws IOException {
    if (unpacked == null || !Files.exists(unpacked.script())) {
      unpacked = new Installation();
    }
    return unpacked;
  }

  List<String> command() {
    return Arrays.asList(node, script().toString());
  }

  /** A new file for what a worker prints to stderr. */
  File newLog() throws IOException {
    return Files.createTempFile(folder, "worker-", ".log").toFile();
  }

  private Path script() {
    return folder.resolve("bundle").resolve("worker.js");
  }

  private void unpackScript() throws IOException {
    Path bundle = Files.createDirectory(folder.resolve("bundle"));
    try (ZipInputStream zip = new ZipInputStream(resource("worker.zip"))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        Files.copy(zip, bundle.resolve(entry.getName()));
      }
    }
  }

  private String unpackNode() throws IOException {
    String platform = platform();
    String name = platform.startsWith("win") ? "node.exe" : "node";

    try (InputStream binary = resource("node/" + platform + "/" + name)) {
      if (binary == null) {
        throw new VecferryException(
            "unsupported",
            "There is no Node for this machine on the class path. Add the jar vecferry-node-"
                + platform
                + ", or set VECFERRY_NODE to the path of a Node.");
      }
      File file = folder.resolve(name).toFile();
      Files.copy(binary, file.toPath());
      file.setExecutable(true);
      return file.getPath();
    }
  }

  private void remove() {
    try (Stream<Path> paths = Files.walk(folder)) {
      paths.sorted(Comparator.reverseOrder()).forEach(path -> path.toFile().delete());
    } catch (IOException | UncheckedIOException ignored) {
      // The JVM is ending, and the folder is a temporary one.
    }
  }

  private static String platform() {
    String system = System.getProperty("os.name").toLowerCase(Locale.ROOT);
    String processor =
        System.getProperty("os.arch")
            .replaceAll("^(amd64|x86_64)$", "x64")
            .replace("aarch64", "arm64");
    return (system.startsWith("mac") ? "darwin" : system.startsWith("windows") ? "win" : system)
        + "-"
        + processor;
  }

  private static InputStream resource(String name) {
    return Installation.class.getResourceAsStream("/vecferry/" + name);
  }

  private static String readVersion() {
    try (InputStream stream = resource("build.properties")) {
      Properties properties = new Properties();
      properties.load(stream);
      return properties.getProperty("version");
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }
}
