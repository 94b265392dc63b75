// `npm run test:spark [-- PYTEST_ARG...]`: lints the Python, then tests the installed wheel on real Spark and servers.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { startClickHouse, startQdrant } from "@vecferry/testkit";
import { root, run } from "../../../scripts/workspace.mjs";
import { pythonProject, sparkPython } from "./wheel.mjs";

const python = await sparkPython();

for (const tool of [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]]) {
  run(python, ["-m", ...tool], { cwd: pythonProject });
}

const secret = "s3cret-for-the-tests";
const servers = await Promise.all([
  startQdrant({ apiKey: secret, cluster: true }),
  startClickHouse({ password: secret }),
  startQdrant(),
  startClickHouse(),
]);

try {
  const [qdrant, clickhouse, openQdrant, openClickhouse] = servers;
  const setting = {
    secret,
    qdrant_http: qdrant.httpUrl,
    qdrant_grpc: qdrant.grpcUrl,
    clickhouse: clickhouse.url,
    documented: { 6333: openQdrant.httpUrl, 6334: openQdrant.grpcUrl, 8123: openClickhouse.url },
    command: [process.execPath, join(root, "packages/cli/dist/cli.js")],
  };

  const env = { ...process.env, VECFERRY_TEST_SETTING: JSON.stringify(setting) };
  const pytest = spawn(python, ["-m", "pytest", ...process.argv.slice(2)], {
    cwd: pythonProject,
    env,
    stdio: "inherit",
  });
  process.exitCode = (await once(pytest, "exit"))[0] ?? 1;
} finally {
  await Promise.all(servers.map((server) => server.stop()));
}
