import { readRows, type Split } from "@vecferry/core";
import { memorySource } from "@vecferry/testkit";
import { expect, it } from "vitest";
import { Preview } from "../src/preview.ts";

it("gives a resumed job the rows of its own split, not those of the sampled split with the same id", async () => {
  const source = memorySource([{ n: 1 }, { n: 2 }, { n: 3 }, { n: 4 }], { splits: 2 });
  const preview = await Preview.of(source, {});
  const [first, second] = preview.planned.splits as [Split, Split];
  expect((await preview.firstBatch())?.numRows).toBe(2);

  const rows = [];
  for await (const batch of preview.read({ ...second, id: first.id })) rows.push(...readRows(batch));
  await preview.close();
  expect(rows).toEqual([{ n: 3 }, { n: 4 }]);
});
