import type { Guarantee, Row, Sink, Source } from "@vecferry/core";
import { type Connector, MemoryTable, memorySink, memorySource } from "../src/index.ts";

/** Replaces parts of a sound source or sink. */
export interface Flaw {
  guarantee?: Guarantee;
  /** The table keeps one row for each id. */
  keyed?: boolean;
  splits?: number;
  lacks?: Connector["lacks"];
  source?(source: Source, table: MemoryTable): Partial<Source>;
  sink?(sink: Sink, table: MemoryTable): Partial<Sink>;
}

export function memoryConnector({ guarantee, keyed, splits = 3, lacks, ...flaw }: Flaw = {}): Connector {
  return {
    lacks,
    unstorable: { vector: [] },
    secrets: ["hunter2"],
    createTarget() {
      const table = new MemoryTable();
      const check = (row: Row) => ((row.vector as Float32Array).length === 0 ? "no vector" : undefined);

      return {
        source() {
          const source = memorySource(table, {
            splits,
            batchRows: 20,
            uniqueColumn: keyed ? "id" : undefined,
          });
          return { ...source, ...flaw.source?.(source, table) };
        },
        sink() {
          const sink = memorySink({ table, guarantee, check, idColumns: keyed ? ["id"] : undefined });
          return { ...sink, ...flaw.sink?.(sink, table) };
        },
        damage: () => table.stored.set("damaged", { id: "text" }),
        leftovers: () => [...table.jobs.keys()].map((id) => `the staged rows of job ${id}`),
      };
    },
  };
}
