// `npm run test:spark [-- [--run NAME]... [--no-lint] PYTEST_ARG...]`: lints the Java and the Python, then runs one
// suite on the jar and on the wheel, with real Sparks and servers.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { startClickHouse, startQdrant, startS3 } from "@vecferry/testkit";
import { fail, root, run } from "../../../scripts/workspace.mjs";
import { buildJars, installJars } from "./jar.mjs";
import { compileJava, javaProject, lintJava, OLDEST_SPARK } from "./java.mjs";
import { mavenJars } from "./maven.mjs";
import { pythonEnvironment } from "./python-environment.mjs";
import { NEWEST_SPARK, sparkPython } from "./spark-python.mjs";
import { buildWheel, pythonProject } from "./wheel.mjs";

/**
 * Each run is a pytest process with a Spark of its own, and the longest come first. `marks` chooses among the tests
 * that apply to its front; pyproject.toml explains them.
 */
const RUNS = [
  { name: "wheel-4.3", spark: NEWEST_SPARK, front: "wheel", marks: "not engine" },
  { name: "jar-4.3", spark: NEWEST_SPARK, front: "jar", marks: "not engine" },
  { name: "jar-3.5", spark: OLDEST_SPARK, front: "jar", marks: "not (engine or once or lost_executor)" },
  { name: "engine-4.3", spark: NEWEST_SPARK, front: "wheel", marks: "engine" },
  { name: "wheel-4.0", spark: "4.0.5", front: "wheel", marks: "every_release" },
  { name: "jar-4.0", spark: "4.0.5", front: "jar", marks: "not (engine or once or cluster)", packages: true },
];

const RUNS_AT_ONCE = 2;
const NO_TESTS_SELECTED = 5;
const SECRET = "s3cret-for-the-tests";

const args = process.argv.slice(2);
const names = args.filter((_, at) => args[at - 1] === "--run");
const pytestArgs = args.filter(
  (word, at) => !["--run", "--no-lint"].includes(word) && args[at - 1] !== "--run",
);
const runs = RUNS.filter(({ name }) => names.length === 0 || names.includes(name));
if (runs.length < names.length) fail(`The runs are ${RUNS.map(({ name }) => name).join(", ")}.`);

const wheel = await buildWheel();
const jars = await buildJars();
const pythons = new Map(
  [...new Set(runs.map(({ spark }) => spark))].map((each) => [each, sparkPython(each, wheel)]),
);

const testClasses = join(root, ".cache/spark-test-classes");
compileJava(join(javaProject, "src/test/java"), testClasses);

if (!args.includes("--no-lint")) {
  lintJava();
  const linters = pythonEnvironment("python-linters", ["mypy==2.5.0", "ruff==0.17.8"]);
  const typed = ["--python-executable", pythons.get(NEWEST_SPARK) ?? sparkPython(NEWEST_SPARK, wheel)];
  for (const tool of [
    ["ruff", "check"],
    ["ruff", "format", "--check"],
    ["mypy", ...typed],
  ]) {
    run(linters, ["-m", ...tool], { cwd: pythonProject });
  }
}

const repository = join(root, ".cache/spark-repository");
const built = {
  jars,
  repository,
  coordinates: installJars(jars, repository),
  test_classes: testClasses,
  // PyPI has Spark 3.5 only for Scala 2.12.
  scala_2_13_spark: dirname(String(mavenJars([`org.apache.spark:spark-sql_2.13:${OLDEST_SPARK}`])[0])),
  command: [process.execPath, join(root, "packages/cli/dist/cli.js")],
};

const servers = await Promise.all([
  startQdrant({ apiKey: SECRET, cluster: true }),
  startClickHouse({ password: SECRET }),
  startQdrant(),
  startClickHouse(),
  startS3(),
]);
const [qdrant, clickhouse, openQdrant, openClickhouse, s3] = servers;
const addresses = {
  secret: SECRET,
  qdrant_http: qdrant.httpUrl,
  qdrant_grpc: qdrant.grpcUrl,
  clickhouse: clickhouse.url,
  bucket: `s3://${s3.bucket}`,
  documented: { 6333: openQdrant.httpUrl, 6334: openQdrant.grpcUrl, 8123: openClickhouse.url },
};

/**
 * Resolves with pytest's status. Runs that go side by side print their output when they end, so that it does not mix.
 * @param {(typeof RUNS)[number]} each
 */
async function runPytest({ name, spark, front, marks, packages }) {
  const env = {
    ...process.env,
    ...s3.env,
    VECFERRY_TEST_SETTING: JSON.stringify({ ...built, ...addresses, front, packages }),
  };
  const temporary = `--basetemp=${join(root, ".cache", `pytest-${name}`)}`;
  const words = ["-m", "pytest", "-p", "no:cacheprovider", temporary, "-m", marks, ...pytestArgs];
  const stdout = runs.length > 1 ? "pipe" : "inherit";
  const pytest = spawn(String(pythons.get(spark)), words, {
    cwd: pythonProject,
    env,
    stdio: ["ignore", stdout, "inherit"],
  });

  const [output, [status]] = await Promise.all([
    pytest.stdout ? text(pytest.stdout) : "",
    once(pytest, "exit"),
  ]);
  console.log(`\n${name}:\n${output}`);
  return status ?? 1;
}

try {
  const waiting = [...runs];
  /** @type {number[]} */
  const statuses = [];
  const takeRuns = async () => {
    for (let next = waiting.shift(); next; next = waiting.shift()) statuses.push(await runPytest(next));
  };
  await Promise.all(Array.from({ length: RUNS_AT_ONCE }, takeRuns));

  // With -k, some runs may have no test to run, but not all.
  const counted = statuses.filter((status) => status !== NO_TESTS_SELECTED || pytestArgs.length === 0);
  process.exitCode = counted.length === 0 ? NO_TESTS_SELECTED : (counted.find((status) => status !== 0) ?? 0);
} finally {
  await Promise.all(servers.map((server) => server.stop()));
}
