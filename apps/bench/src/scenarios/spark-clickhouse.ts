import { deepStrictEqual, equal } from "node:assert/strict";
import { join } from "node:path";
import { writeClickHouse } from "@vecferry/clickhouse";
import { createTempFolder, startClickHouse } from "@vecferry/testkit";
import { type Contender, fasterThan, type Scenario } from "../scenario.ts";
import {
  JAVA_SOURCES,
  ourJars,
  parquetFolder,
  sparkScript,
  startSession,
  timeMachine,
  totalsOf,
} from "../spark.ts";
import { batches, USUAL } from "../workloads.ts";

const JDBC_DRIVER = "com.clickhouse:clickhouse-jdbc:0.11.2:all";

const DEFINITION = `(id Int64, vector Array(Float32), title String, category String, year Int64, score Float64, published Bool)
  ORDER BY id SETTINGS non_replicated_deduplication_window = 100000`;

export const sparkClickHouse: Scenario = {
  name: "spark-clickhouse",
  title: "DataFrames and ClickHouse, with Spark warmed up",
  optional: true,
  async setUp(bench) {
    const count = Math.round(50_000 * bench.scale);
    const server = await startClickHouse();
    const classes = createTempFolder();
    bench.defer(() => server.stop());
    bench.defer(() => classes.remove());

    const parquet = await parquetFolder(bench, count);
    await server.sql(`CREATE OR REPLACE TABLE source ${DEFINITION}`);
    await writeClickHouse(batches(USUAL, count), { url: server.url, table: "source" });

    const dialect = join(classes.path, "dialect");
    (await sparkScript("java")).compileJava(JAVA_SOURCES, dialect);
    const driver: string[] = (await sparkScript("maven")).mavenJars([JDBC_DRIVER], { transitive: false });

    const run = await startSession(bench, [...(await ourJars()), ...driver, dialect]);
    await run({ dialect: "ClickHouseArrayDialect" });

    const url = `${server.url.replace("http:", "jdbc:ch:")}/default`;
    const expected = totalsOf(count);

    const write = (name: string, role: Contender["role"], format: string, options: object): Contender => ({
      name,
      role,
      points: count,
      before: () => server.sql(`CREATE OR REPLACE TABLE target ${DEFINITION}`),
      run: () =>
        timeMachine(server, () => run({ format, parquet, options: { url, dbtable: "target", ...options } })),
      async check() {
        // JDBC sends floats as text, and the server's quick parser can miss their last bit.
        const summary = `SELECT count(), sum(cityHash64(${role === "ours" ? "*" : "id, title, length(vector)"}))`;
        equal(await server.sql(`${summary} FROM target`), await server.sql(`${summary} FROM source`));
      },
    });

    const read = (name: string, role: Contender["role"], format: string, options: object): Contender => {
      let totals: unknown;
      return {
        name,
        role,
        points: count,
        run: () =>
          timeMachine(server, async () => {
            totals = await run({ format, options: { url, dbtable: "source", ...options } });
          }),
        check: async () => deepStrictEqual(totals, expected),
      };
    };

    const jdbc = { driver: "com.clickhouse.jdbc.ClickHouseDriver", user: "default", password: "" };
    const halves = { partitionColumn: "id", lowerBound: 0, upperBound: count, numPartitions: 2 };
    const paths = {
      write: write("DataFrame write, jar", "ours", "clickhouse", {}),
      jdbcWrite: write("Spark's JDBC write", "peer", "jdbc", {
        ...jdbc,
        batchsize: 5000,
        isolationLevel: "NONE",
      }),
      read: read("DataFrame read, jar", "ours", "clickhouse", {}),
      jdbcRead: read("Spark's JDBC read, 2 partitions", "peer", "jdbc", { ...jdbc, ...halves }),
    };

    return {
      contenders: Object.values(paths),
      targets: [
        fasterThan(paths.write.name, paths.jdbcWrite.name, 2),
        fasterThan(paths.read.name, paths.jdbcRead.name, 2),
      ],
    };
  },
};
