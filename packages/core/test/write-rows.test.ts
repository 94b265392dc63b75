import { Field, Float64, Int64, Schema, Table } from "apache-arrow";
import { describe, expect, it } from "vitest";
import { buildBatch, inferSchema, readRows, reportReject, writeJob, writeRows } from "../src/index.ts";

/** A sink that keeps its rows, and rejects those whose `bad` is true. */
function listSink({ keyed = false, direct = false, lose = 0, ...traits } = {}) {
  const log = { rows: [], committed: false, aborted: false, sample: undefined };

  const sink = {
    name: "list",
    guarantee: "idempotent",
    schemaless: false,
    ...traits,
    async begin(_schema, _mode, { sample, onWarning }) {
      log.sample = sample;
      if (traits.warning) onWarning(traits.warning);
      return { id: "job", guarantee: "idempotent", idColumns: keyed ? ["id"] : undefined };
    },
    async open(_job, { onReject, onId, onConfirmed }) {
      let handled = 0;
      const add = (row) => {
        handled++;
        if (row.bad) return reportReject({ row: handled, reason: "it is bad", value: row }, onReject);
        log.rows.push(row);
        onId?.(row.id);
        onConfirmed({ handled, written: log.rows.length });
      };
      return {
        add: direct ? add : undefined,
        async write(batch) {
          for (const row of readRows(batch)) await add(row);
        },
        commit: async () => ({ written: log.rows.length - lose }),
        async abort() {},
      };
    },
    commit: async () => void Object.assign(log, { committed: true }),
    abort: async () => void Object.assign(log, { aborted: true }),
  };
  return { sink, log };
}

const batchOf = (rows) => buildBatch(inferSchema(rows), rows);

describe("writeRows", () => {
  it("balances its rows, and numbers the rejects of both stages as rows of the input", async () => {
    const { sink } = listSink({ keyed: true });
    const rows = [
      { id: "x" },
      { id: 1 },
      { id: "y" },
      { id: 2, bad: true },
      batchOf([{ id: 1 }, { id: 3, bad: true }]),
    ];
    const rejected = [];

    const schema = inferSchema([{ id: 1, bad: true }, { id: 2 }]);
    const result = await writeRows(sink, rows, { schema, onReject: ({ row }) => rejected.push(row) });

    expect(rejected).toEqual([1, 3, 4, 6]);
    expect(result).toEqual({
      read: 6,
      written: 2,
      rejected: 4,
      merged: 1,
      notices: [{ code: "rows_merged", count: 1, message: expect.stringContaining('in "id", such as 1,') }],
    });
  });

  it.each([1, 100])(
    "keeps the values of a stream that reuses its row, with a sample of %i",
    async (sampleRows) => {
      const { sink, log } = listSink();
      function* reused() {
        const row = { id: 0, vector: new Float32Array(1), bytes: Buffer.alloc(1) };
        for (; row.id < 3; row.id++) {
          row.vector[0] = row.bytes[0] = row.id;
          yield row;
        }
      }

      await writeRows(sink, reused(), { sampleRows });
      expect(log.rows).toEqual(
        [0, 1, 2].map((id) => ({ id, vector: Float32Array.of(id), bytes: Uint8Array.of(id) })),
      );
    },
  );

  it("gives objects straight to a sink that takes them", async () => {
    const { sink, log } = listSink({ direct: true });
    const rows = [{ id: 1 }, { other: new Map() }];

    expect(await writeRows(sink, rows, { direct: true })).toMatchObject({ written: 2 });
    expect(log.rows[1]).toBe(rows[1]);
    expect(log.sample).toEqual(rows);
  });

  it("never drops a column of a later batch in silence", async () => {
    const input = [new Table(batchOf([{ id: 1 }])), batchOf([{ id: 2, extra: 0.5 }])];
    await expect(writeRows(listSink().sink, input)).rejects.toThrow('row 2 has the column "extra"');

    const narrow = new Schema([new Field("id", new Int64())]);
    const { notices } = await writeRows(listSink().sink, input, { schema: narrow });
    expect(notices).toMatchObject([{ code: "columns_left_out", count: 1 }]);

    const wide = new Schema([...narrow.fields, new Field("extra", new Float64(), true)]);
    expect(await writeRows(listSink().sink, input, { schema: wide })).toMatchObject({ notices: [] });
  });

  it("stops at its signal although the input never yields again, and says what was written", async () => {
    const { sink, log } = listSink({ direct: true });
    const controller = new AbortController();
    async function* stuck() {
      yield { id: 1 };
      controller.abort();
      await new Promise(() => {});
    }

    const describeWritten = (written) => `${written} stayed.`;
    await expect(
      writeRows(sink, stuck(), { direct: true, signal: controller.signal, describeWritten }),
    ).rejects.toMatchObject({ code: "aborted", written: 1, message: "The job was aborted. 1 stayed." });
    expect(log).toMatchObject({ committed: false, aborted: true });
  });
});

describe("writeJob", () => {
  const twice = batchOf([{ id: 1 }, { id: 1 }]);

  it.each([
    ["a sink that loses a row", { lose: 1 }, twice, {}, "do not add up"],
    ["a merged row in a strict job", { keyed: true }, twice, { strict: true }, "rows_merged"],
    [
      "an overwrite of bad rows",
      {},
      batchOf([{ bad: true }]),
      { mode: "overwrite", onReject() {} },
      "Every row",
    ],
    ["two modes", { mode: "overwrite" }, twice, { mode: "append" }, "Give the mode once"],
  ])("does not commit after %s", async (_, traits, batch, options, message) => {
    const { sink, log } = listSink(traits);
    await expect(writeJob(sink, batch.schema, [batch], options)).rejects.toThrow(message);
    expect(log.committed).toBe(false);
  });

  it("makes a notice of an older sink's warning, and passes the message on alone", async () => {
    const calls = [];
    const onWarning = (...call) => calls.push(call);
    const { notices } = await writeJob(listSink({ warning: "Mind it." }).sink, twice.schema, [], {
      onWarning,
    });

    expect(notices).toEqual([{ code: "connector_warning", message: "Mind it.", count: 1 }]);
    expect(calls).toEqual([["Mind it."]]);
  });
});
