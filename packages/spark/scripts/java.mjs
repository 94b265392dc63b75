import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { root, run } from "../../../scripts/workspace.mjs";
import { mavenJars } from "./maven.mjs";

export const javaProject = join(root, "packages/spark/java");

/** The jar is compiled against the oldest Spark that it runs on. */
export const OLDEST_SPARK = "3.5.10";

const FORMATTER = "com.google.googlejavaformat:google-java-format:1.24.0";
const CHECKSTYLE = "com.puppycrawl.tools:checkstyle:10.21.4";

/** The formatter parses with the JDK's own compiler. */
const COMPILER_PACKAGES = ["api", "code", "file", "parser", "tree", "util"].map(
  (name) => `--add-exports=jdk.compiler/com.sun.tools.javac.${name}=ALL-UNNAMED`,
);

/** These tools end before the optimizing compiler would pay off. */
const SHORT_RUN = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"];

/** @param {string} folder */
function sourcesIn(folder) {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return names.filter((name) => name.endsWith(".java")).map((name) => join(folder, name));
}

/**
 * Compiles for Java 8, with every warning as an error.
 * @param {string} sources the folder of the sources
 * @param {string} classes the folder to fill
 */
export function compileJava(sources, classes) {
  rmSync(classes, { recursive: true, force: true });
  mkdirSync(classes, { recursive: true });

  // The class path is too long for a command line on Windows.
  const spark = mavenJars([`org.apache.spark:spark-sql_2.12:${OLDEST_SPARK}`]);
  const classPath = `${classes}.classpath`;
  writeFileSync(classPath, `-cp ${JSON.stringify(spark.join(delimiter))}`);

  // The three warnings that are off concern the JDK's release and Spark's own jars, not our code.
  const checks = ["-Xlint:all,-options,-path,-classfile", "-Werror", "-proc:none"];
  const flags = [...SHORT_RUN.map((flag) => `-J${flag}`), "--release", "8", "-encoding", "UTF-8", ...checks];
  run("javac", [...flags, `@${classPath}`, "-d", classes, ...sourcesIn(sources)], {
    stdio: ["ignore", 2, 2],
  });
}

/** Fails if a source is not formatted or breaks a rule of checkstyle.xml. With `fix`, it formats first. */
export function lintJava({ fix = false } = {}) {
  const sources = sourcesIn(join(javaProject, "src"));
  /** @type {(artifact: string, ...args: string[]) => void} */
  const runTool = (artifact, ...args) =>
    run("java", [...SHORT_RUN, "-cp", mavenJars([artifact]).join(delimiter), ...args, ...sources]);

  const mode = fix ? ["--replace"] : ["--dry-run", "--set-exit-if-changed"];
  runTool(FORMATTER, ...COMPILER_PACKAGES, "com.google.googlejavaformat.java.Main", ...mode);
  runTool(CHECKSTYLE, "com.puppycrawl.tools.checkstyle.Main", "-c", join(javaProject, "checkstyle.xml"));
}
