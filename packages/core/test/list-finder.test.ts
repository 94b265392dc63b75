import fc from "fast-check";
import { expect, it } from "vitest";
import { ListFinder } from "../src/index.ts";

const runs = (usual: number) => ({ seed: 1, numRuns: Number(process.env.VECFERRY_FUZZ_RUNS ?? usual) });

const fraction = fc.noBias(fc.integer({ min: -2e9, max: 2e9 })).map((digits) => (digits / 1e9).toFixed(9));
const oddItem = fc.oneof(
  fc.double().map(String),
  fc.constantFrom("1.0000", "-0.0", "0.5", "1e-7", "1e999", "00.5", ".5", "1.", "+0.5", "null", "", "[0.5]"),
);
const list = fc
  .tuple(
    fc.array(fc.oneof({ arbitrary: fraction, weight: 30 }, oddItem), {
      minLength: 6,
      maxLength: 30,
      size: "max",
    }),
    fc.constantFrom(",", ",", ", ", " ,", ",\n"),
  )
  .map(([items, comma]) => `[${items.join(comma)}]`);

async function listsIn(bytes: Buffer, chunkBytes: number, converts: boolean) {
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
  }

  const finder = new ListFinder(0, { converts, threads: 0 });
  const passed = [];
  for await (const chunk of finder.pass(chunks())) passed.push(chunk);
  expect(Buffer.concat(passed).equals(bytes)).toBe(true);
  return finder.take(0, bytes.length);
}

it("finds only valid lists, with the values of JSON.parse, wherever the chunks are cut", async () => {
  let found = 0;
  const property = fc.asyncProperty(
    fc.array(fc.oneof(list, fc.string({ unit: "grapheme" }))),
    fc.integer({ min: 100, max: 3000 }),
    async (pieces, chunkBytes) => {
      const bytes = Buffer.from(pieces.join(""));
      const parsed = ({ start, end }) => JSON.parse(bytes.toString("utf8", start, end));

      for (const each of await listsIn(bytes, chunkBytes, true)) {
        expect(Array.from(each.floats)).toEqual(parsed(each));
        found++;
      }
      for (const each of await listsIn(bytes, chunkBytes, false)) {
        expect(parsed(each).every(Number.isFinite)).toBe(true);
      }
    },
  );

  await fc.assert(property, runs(400));
  expect(found).toBeGreaterThan(100);
});

it("passes on the chunks that came before a failure, and then throws it", async () => {
  async function* damaged() {
    yield Buffer.from("first");
    throw new Error("damaged");
  }

  const chunks = new ListFinder(0, { converts: true }).pass(damaged());
  expect(String((await chunks.next()).value)).toBe("first");
  await expect(chunks.next()).rejects.toThrow("damaged");
});
