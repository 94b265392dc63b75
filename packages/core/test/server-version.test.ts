import { expect, it } from "vitest";
import { isOlderThan } from "../src/qdrant/server-version.ts";

it.each([
  ["1.9.0", true],
  ["1.15.3", true],
  ["0.99.99", true],
  ["1.15.4", false],
  ["1.15.4-dev", false],
  ["1.15.10", false],
  ["2.0.0", false],
  [undefined, false],
])("takes the version %s for older than 1.15.4: %s", (version, isOlder) => {
  expect(isOlderThan(version, "1.15.4")).toBe(isOlder);
});
