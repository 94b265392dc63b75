import { expect, it, onTestFinished, vi } from "vitest";
import clonePackage from "../../../apps/test-servers/package.json";
import { createTempFolder, startPostgres, startS3 } from "../src/index.ts";
import { SERVER_PACKAGES } from "../src/servers/npm-package.ts";

it("fetches the same versions of the servers that a clone installs", () => {
  expect(SERVER_PACKAGES).toEqual(clonePackage.optionalDependencies);
});

it("says how to get micromamba, and how to do without it", async () => {
  const empty = createTempFolder();
  onTestFinished(() => {
    vi.unstubAllEnvs();
    empty.remove();
  });
  for (const name of ["PATH", "VECFERRY_TEST_CACHE"]) vi.stubEnv(name, empty.path);
  for (const name of ["VECFERRY_TEST_POSTGRES_BIN", "VECFERRY_TEST_RCLONE_BIN"]) vi.stubEnv(name, "");

  await expect(startPostgres()).rejects.toThrow(/micromamba.*https:.*VECFERRY_TEST_POSTGRES_BIN/);
  await expect(startS3("rclone")).rejects.toThrow(/micromamba.*https:.*VECFERRY_TEST_RCLONE_BIN/);
});
