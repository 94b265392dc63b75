import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { expect, it, onTestFinished, vi } from "vitest";
import { createTempFolder, startQdrant } from "../src/index.ts";
import { isListening } from "../src/servers/ports.ts";
import { startServerProcess } from "../src/servers/server-process.ts";

// The built entry, which `npm test` builds first: the child runs without vitest.
const BUILT = new URL("../dist/index.js", import.meta.url);

it.each(["is killed", "ends without a stop"])(
  "leaves no server or folder when the process that started it %s",
  async (end) => {
    const temp = createTempFolder();
    onTestFinished(temp.remove);

    const program = `import { startQdrant } from "${BUILT}"; console.log((await startQdrant()).httpUrl); process.stdin.resume();`;
    const env = { ...process.env, TMPDIR: temp.path, VECFERRY_TEST_QDRANT_URL: "" };
    const child = spawn(process.execPath, ["--input-type=module", "-e", program], {
      env,
      stdio: ["pipe", "pipe", "inherit"],
    });
    const port = Number(new URL(String(await once(child.stdout, "data"))).port);
    expect([await isListening(port), readdirSync(temp.path).length]).toEqual([true, 1]);

    if (end === "is killed") child.kill("SIGKILL");
    else child.stdin.end();
    await vi.waitFor(
      async () => expect([await isListening(port), readdirSync(temp.path)]).toEqual([false, []]),
      20_000,
    );
  },
);

it("tries other ports when one is taken before the server binds it", async () => {
  const squatter = createServer();
  onTestFinished(() => void squatter.close());

  const server = await startServerProcess("Echo", ["tcp"], async ({ ports }) => {
    const isFirstAttempt = !squatter.listening;
    if (isFirstAttempt) await once(squatter.listen(ports.tcp, "127.0.0.1"), "listening");

    return {
      command: process.execPath,
      args: ["-e", `require("node:net").createServer().listen(${ports.tcp}, "127.0.0.1")`],
      isReady: async () => !isFirstAttempt && isListening(ports.tcp),
    };
  });
  onTestFinished(server.stop);

  expect(server.ports.tcp).not.toBe((squatter.address() as AddressInfo).port);
});

it("shows the Docker command where there is no Qdrant", async () => {
  vi.spyOn(process, "arch", "get").mockReturnValue("arm64");
  vi.stubEnv("PATH", "").stubEnv("VECFERRY_TEST_QDRANT_BIN", "");
  onTestFinished(() => void vi.restoreAllMocks().unstubAllEnvs());

  await expect(startQdrant({ version: "1.16.3", tls: true })).rejects.toThrow(
    /docker run .* qdrant\/qdrant:v1\.16\.3/,
  );
});
