import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseJson, type Row, type Sink, type Source, stringifyJson, toJson, toPlain } from "@vecferry/core";
import { createTempFolder, type MemorySink, memorySource } from "@vecferry/testkit";
import { onTestFinished } from "vitest";
import { type Engine, type Recipe, runSplit } from "../src/index.ts";

export function films(count: number): Row[] {
  return Array.from({ length: count }, (_, id) => ({
    id,
    year: 1900 + (id % 100),
    vector: Float32Array.of(id, 0.1),
  }));
}

/** The ids in a sink, in ascending order, doubles included. */
export function storedIds({ table }: MemorySink): number[] {
  return table.rows.map(({ id }) => id as number).sort((left, right) => left - right);
}

/** A source of whatever the sink holds when it is planned. */
export function readBack({ table }: MemorySink) {
  let source = memorySource([]);

  return {
    ...source,
    plan(...request: Parameters<typeof source.plan>) {
      source = memorySource(table.rows, { schema: table.schema });
      return source.plan(...request);
    },
    read: (...split: Parameters<typeof source.read>) => source.read(...split),
  };
}

/** Gives paths in a folder that lasts as long as the test. */
export async function scratch(): Promise<(name: string) => string> {
  const folder = await createTempFolder();
  onTestFinished(() => folder.remove());
  return (name) => join(folder.path, name);
}

export function readLines(path: string): Row[] {
  const lines = readFileSync(path, "utf8").split("\n").filter(Boolean);
  return lines.map((line) => parseJson(line, { nonFinite: true }) as Row);
}

/** An engine that runs all splits at once, with nothing but JSON between them and the job. */
export function testEngine(from: Source, to: Sink, { streams = false, transform = undefined } = {}): Engine {
  return {
    name: "Test",
    hasTransform: transform !== undefined,
    run({ splits, onIds, ...work }) {
      const recipe = toPlain(parseJson(stringifyJson(toJson(work.recipe)))) as unknown as Recipe;

      return Promise.all(
        splits.map(async (split) => {
          const task = {
            from,
            to,
            recipe,
            split,
            transform,
            onIds: streams ? (ids) => onIds?.(split.id, ids) : undefined,
          };
          if (streams) await runSplit(task);
          return JSON.parse(JSON.stringify(await runSplit(task)));
        }),
      );
    },
  };
}
