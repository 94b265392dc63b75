import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createTempFolder } from "@vecferry/testkit";
import { expect, it, onTestFinished } from "vitest";

it("draws the README's picture from a real run", () => {
  const folder = createTempFolder("picture-test");
  onTestFinished(folder.remove);
  const [script, file] = [
    fileURLToPath(new URL("../dist/picture.js", import.meta.url)),
    join(folder.path, "run.svg"),
  ];

  execFileSync(process.execPath, [script, "--rows", "123", "--to", file]);

  const picture = readFileSync(file, "utf8");
  expect(picture).toMatch(/Copied 123 rows.*Verified.*Document number 2/s);
  expect(picture).not.toContain("127.0.0.1");
});
