import { readdirSync } from "node:fs";
import { parseWhere, type Row, restField, type Source, VecferryError } from "@vecferry/core";
import { type MemorySink, memorySink, memorySource } from "@vecferry/testkit";
import { Field, Int32, Schema } from "apache-arrow";
import fc from "fast-check";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { copy, type SyncOptions, type SyncPass, sync } from "../src/index.ts";
import { sameJsonText } from "../src/sync/same-json-text.ts";
import { films, readBack, scratch, storedIds } from "./rows.ts";

const schema = new Schema([new Field("id", new Int32()), restField()]);
const byId = (rows: readonly Row[]) => rows.toSorted((left, right) => Number(left.id) - Number(right.id));

/** A source of what `rows` gives at each plan. With `sorted`, it promises the order of ids, as a collection does. */
function live(rows: () => readonly Row[], sorted = false): Source {
  let source = memorySource([], { schema });
  return {
    ...source,
    async plan(request) {
      source = memorySource(sorted ? byId(rows()) : [...rows()], { schema, batchRows: 3 });
      return { ...(await source.plan(request)), ...(sorted && { sortedBy: ["id"] }) };
    },
    read: (...split) => source.read(...split),
  };
}

async function holding(rows: Row[], check?: (row: Row) => undefined): Promise<MemorySink> {
  const options = { idColumns: ["id"], schemaless: true };
  const first = memorySink(options);
  await copy({ from: memorySource(rows, { schema }), to: first });
  return memorySink({ ...options, table: first.table, check });
}

function sides(rows: readonly Row[], to: MemorySink, sorted = false) {
  return { from: live(() => rows, sorted), to, target: live(() => to.table.rows, sorted) };
}

const numbered = (count: number): Row[] => Array.from({ length: count }, (_, id) => ({ id, version: id }));

describe.each([
  ["as streams", true],
  ["in any order", false],
])("comparing %s", (_, sorted) => {
  it("makes any target equal, and writes only what differs", async () => {
    const table = fc.uniqueArray(fc.record({ id: fc.nat(20), value: fc.nat(1) }, { noNullPrototype: true }), {
      selector: ({ id }) => id,
    });

    await fc.assert(
      fc.asyncProperty(table, table, async (source, target) => {
        const written: Row[] = [];
        const to = await holding(target, (row) => void written.push(row));
        const result = await sync({ ...sides(source, to, sorted), delete: true, force: true });

        const differing = source.filter((row) => target.find(({ id }) => id === row.id)?.value !== row.value);
        const added = source.filter((row) => !target.some(({ id }) => id === row.id)).length;
        expect(byId(to.table.rows)).toEqual(byId(source));
        expect(byId(written)).toEqual(byId(differing));
        expect(result).toMatchObject({
          added,
          changed: differing.length - added,
          deleted: target.length - (source.length - added),
          unchanged: source.length - differing.length,
        });
      }),
      { seed: 19, numRuns: 60 },
    );
  });

  it("deletes nothing if the source fails before its end", async () => {
    const to = await holding(numbered(10));
    const { from, target } = sides(numbered(10).slice(1), to, sorted);
    async function* read(...split: Parameters<Source["read"]>) {
      yield* from.read(...split);
      throw new VecferryError("unavailable", "The server went away.");
    }

    await expect(sync({ from: { ...from, read }, to, target, delete: true })).rejects.toThrow(
      "Run sync again",
    );
    expect(storedIds(to)).toHaveLength(10);
  });

  it("deletes only within the filter, also where a rename has moved the tested value", async () => {
    const to = await holding(numbered(10));
    const rows = [
      { id: 0, v: 0 },
      { id: 9, v: 9 },
    ];
    await sync({
      ...sides(rows, to, sorted),
      filters: parseWhere("v < 3"),
      rename: ["v=version"],
      delete: true,
    });
    expect(storedIds(to)).toEqual([0, 3, 4, 5, 6, 7, 8, 9]);
  });
});

it("starts a pass again when a transform turns out to break the order of ids", async () => {
  const moved = (row: Row) => (row.id === 150 ? { ...row, id: -1 } : row);
  const to = await holding(numbered(200).map(moved).slice(1));
  const transform = (rows: Row[]) => rows.map(moved);

  const result = await sync({ ...sides(numbered(200), to, true), transform, schema, delete: true });
  expect(result).toMatchObject({ added: 1, changed: 0, deleted: 0, unchanged: 199 });
  expect(byId(to.table.rows)).toEqual(byId(numbered(200).map(moved)));
});

it("deletes no row that the source has when the target breaks its promise of order", async () => {
  const to = await holding([...numbered(20).slice(5), ...numbered(5)]);
  const { from, target } = sides(numbered(20), to, true);
  const unsorted = live(() => to.table.rows);
  const plan: Source["plan"] = async (request) => ({ ...(await unsorted.plan(request)), sortedBy: ["id"] });

  const result = await sync({ from, to, target: { ...target, plan, read: unsorted.read }, delete: true });
  expect(result.deleted).toBe(0);
  expect(byId(to.table.rows)).toEqual(numbered(20));
});

it("uses temporary files only for sides in no order, and removes them", async () => {
  const folder = (await scratch())("");
  vi.stubEnv("TMPDIR", folder);
  onTestFinished(() => void vi.unstubAllEnvs());

  for (const sorted of [true, false]) {
    const to = await holding(numbered(1500).slice(10));
    let spilled = false;
    const on_progress = () => {
      spilled ||= readdirSync(folder).length > 0;
    };

    const result = await sync({
      ...sides(numbered(1490), to, sorted),
      delete: true,
      memory: 10_000,
      on_progress,
    });
    expect(result).toMatchObject({ added: 10, deleted: 10, unchanged: 1480 });
    expect([spilled, readdirSync(folder)]).toEqual([!sorted, []]);
  }
});

it("keeps the last of two source rows with one id, and then finds nothing to write", async () => {
  const to = memorySink({ idColumns: ["id"] });
  const rows = [...films(3), { ...films(1)[0], year: 2000 }];
  const job = { from: memorySource(rows), to, target: memorySource(to.table) };

  expect(await sync(job)).toMatchObject({ added: 3, merged: 1 });
  expect(await sync({ ...job, target: readBack(to) })).toMatchObject({
    unchanged: 3,
    merged: 1,
    equal: true,
  });
  expect(to.table.rows[0]).toMatchObject({ id: 0, year: 2000 });
});

it("names the tested column when the target cannot show which rows are within the filter", async () => {
  const options = { filters: parseWhere("version > 0"), drop: ["version"], delete: true };
  await expect(sync({ ...sides(numbered(2), await holding([])), ...options })).rejects.toThrow('("version")');
});

describe("a source that reports hidden rows", () => {
  async function hiding() {
    const to = await holding(numbered(4));
    const { from, target } = sides(numbered(5).slice(1), to);
    const plan: Source["plan"] = (request) => {
      request?.onNotice?.({
        code: "hidden",
        kind: "loss",
        missesRows: true,
        message: "Ask the owner.",
        count: 1,
      });
      return from.plan(request);
    };
    return { from: { ...from, plan }, to, target, delete: true };
  }

  it("has its rows written, and none deleted without force", async () => {
    const options = await hiding();
    expect((await sync({ ...options, dry_run: true })).notices[1].code).toBe("deletion_needs_force");
    await expect(sync(options)).rejects.toThrow(/Ask the owner.*none was deleted.*--force/);
    expect(byId(options.to.table.rows)).toEqual(numbered(5));
    expect(await sync({ ...options, force: true })).toMatchObject({ deleted: 1 });
  });

  it("does not end a watch", async () => {
    const stop = new AbortController();
    const on_pass = ({ pass }: SyncPass) => pass === 2 && stop.abort();
    const result = await sync({ ...(await hiding()), watch: 0.001, signal: stop.signal, on_pass });
    expect(result).toMatchObject({ passes: 2, deleted: 0, extra: 1, equal: false });
    expect(result.notices.map(({ code }) => code)).toEqual(["hidden", "deletion_withheld"]);
  });
});

describe("repeating", () => {
  /** Watches for a number of passes, and resolves with them and with the result. */
  async function watch(count: number, options: SyncOptions) {
    const stop = new AbortController();
    const passes: SyncPass[] = [];
    const on_pass = (pass: SyncPass) => passes.push(pass) === count && stop.abort();
    return { passes, result: await sync({ ...options, watch: 0.001, signal: stop.signal, on_pass }) };
  }

  it.each([
    ["a number", (tick: number) => tick * 1000],
    ["a time", (tick: number) => new Date(Date.now() + (tick - 1) * 600_000).toISOString()],
  ])("finds by %s a row that changed behind the cursor of a long pass", async (_, stamp) => {
    const to = await holding([]);
    // The first pass reads row 0 before its change, and row 1 after a much later one.
    const last = { id: 1, at: stamp(9) };
    const states = [
      [{ id: 0, at: stamp(0) }, last],
      [{ id: 0, at: stamp(2) }, last],
    ];
    let plans = 0;
    const from = live(() => states[Math.min(plans++, 1)]);

    const { passes } = await watch(3, { ...sides([], to), from, since_field: "at" });
    expect(byId(to.table.rows)).toEqual(states[1]);
    expect(passes[2].since).toBeDefined();
  });

  it("finds a row that changed behind the cursor, by a clock that is hours behind", async () => {
    vi.useFakeTimers({ toFake: ["Date"], now: new Date("2025-03-05T20:00:00Z") });
    onTestFinished(() => void vi.useRealTimers());
    const to = await holding([]);
    const last = { id: 1, at: "2025-03-05 12:09:00" };
    const states = ["11:00:00", "12:01:00"].map((time) => [{ id: 0, at: `2025-03-05 ${time}` }, last]);
    let plans = 0;
    const from = live(() => {
      vi.setSystemTime(new Date("2025-03-05T20:10:00Z"));
      return states[Math.min(plans++, 1)];
    });

    await watch(2, { ...sides([], to), from, since_field: "at" });
    expect(byId(to.table.rows)).toEqual(states[1]);
  });

  it.each([
    ["a counter", (tick: number) => tick * 100, 9e15],
    [
      "a time by a clock that is behind",
      (tick: number) => `2020-01-01 00:${10 + tick}:00`,
      "9999-12-31 00:00:00",
    ],
  ])("sees changes by %s although one row has a value far ahead", async (_, stamp, wrong) => {
    const to = await holding([]);
    const rows: Row[] = [0, 1, 2, 3].map((id) => ({ id, at: stamp(id) }));
    rows.push({ id: 4, at: wrong });
    let plans = 0;
    const from = live(() => {
      if (++plans === 4) rows[0] = { id: 0, at: stamp(4) };
      return rows;
    });

    const { passes, result } = await watch(4, { ...sides([], to), from, since_field: "at" });
    expect(passes[3]).toMatchObject({ changed: 1, since: expect.anything() });
    expect(result.notices).toContainEqual(
      expect.objectContaining({
        code: "since_field_outlier",
        message: expect.stringContaining(String(wrong)),
      }),
    );
  });

  it("follows a counter that has leapt, once enough values have come after the leap", async () => {
    const rows = numbered(80).map(({ id }) => ({ id, at: Number(id) + (Number(id) < 60 ? 0 : 1e9) }));
    const { passes, result } = await watch(3, { ...sides(rows, await holding([])), since_field: "at" });
    expect(passes[2].since).toBe(1e9 + 79 - 60);
    expect(result.notices).toMatchObject([{ code: "since_field_partial" }]);
  });

  it("calls the sides equal only after a pass over all rows", async () => {
    const to = await holding([]);
    const rows: Row[] = [{ id: 0, at: "2025-03-05T12:00:00Z" }];
    const on_pass = ({ pass }: SyncPass) => pass === 1 && rows.push({ id: 1, at: "2020-01-01T00:00:00Z" });

    const result = await sync({ ...sides(rows, to), since_field: "at", until_equal: true, on_pass });
    expect(result).toMatchObject({ added: 2, equal: true });
  });

  it("outlasts a source that is down, but not in the first pass", async () => {
    const to = await holding([]);
    let plans = 0;
    const from = live(() => {
      if (++plans % 2 === 1) throw new VecferryError("unavailable", "The server is down.");
      return numbered(plans);
    });

    await expect(watch(2, { ...sides([], to), from })).rejects.toThrow("The server is down.");
    const { result } = await watch(2, { ...sides([], to), from });
    expect(result).toMatchObject({ added: 4, passes: 2, notices: [{ code: "sync_pass_failed" }] });
  });

  it("warns of rows that never become equal", async () => {
    const to = await holding([]);
    let calls = 0;
    const transform = (rows: Row[]) => rows.map((row) => ({ ...row, call: calls++ }));

    const { result } = await watch(5, { ...sides(numbered(2), to), transform });
    expect(result.notices).toMatchObject([{ code: "rows_keep_differing", count: 2 }]);
  });
});

it("takes two JSON texts for the same exactly when only the order of members differs", () => {
  const text = fc.constantFrom("a", "b", '"', "\\", ",", "a,", "}", ":");
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.nat(2),
      text,
      fc.array(tie("value"), { maxLength: 3 }),
      fc.dictionary(text, tie("value"), { maxKeys: 3 }),
    ),
  }));
  const spell = (given: unknown, order: 1 | -1) =>
    JSON.stringify(given, (_, each) =>
      typeof each !== "object" || Array.isArray(each)
        ? each
        : Object.fromEntries(Object.entries(each).sort(([left], [right]) => (left < right ? -order : order))),
    );
  const same = (left: string, right: string) =>
    sameJsonText(Buffer.from(left), 0, Buffer.from(` ${right}`), 1, left.length);

  fc.assert(
    fc.property(value, value, (first, second) => {
      expect(same(spell(first, 1), spell(first, -1))).toBe(true);
      for (const [left, right] of [
        [
          [first, second],
          [second, first],
        ],
        [
          { a: first, b: second },
          { a: second, b: first },
        ],
      ]) {
        expect(same(spell(left, 1), spell(right, -1))).toBe(spell(left, 1) === spell(right, 1));
      }
    }),
    { seed: 19, numRuns: 500 },
  );
});
