// The wheel cannot see a query's plan, so it cannot know of a union (see json-columns.ts). Instead, a task that reads
// JSON text notes the values that would mean something else as plain text, and a task that writes checks its values
// against those notes. The folder is Spark's, and belongs to one query on one machine.
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { toSparkType } from "@vecferry/core";
import { type Data, type RecordBatch, type Schema, Vector } from "apache-arrow";
import type { JsonTrail } from "../worker/protocol.ts";
import { isJson, isPlainText, type Leaf, leafName, leavesOf, mixedTextError } from "./json-columns.ts";

/** A column with more distinct values, or with longer ones, is noted as having any. */
const MOST_VALUES = 10_000;
const LONGEST_VALUE = 200;

const JSON_SCALAR = /^\s*(true|false|null|-?\d[\d.eE+-]*|".*")\s*$/s;

/** For each column's last name, its values. A set that holds `null` stands for all values. */
type Notes = Map<string, Set<string | null>>;

/** Objects and lists are left out: as plain text in a JSON column, they can hardly mean anything else. */
function* scalarsOf(batch: RecordBatch, { route }: Leaf): Generator<string> {
  const data = route.reduce((parent: Data, at) => parent.children[at] as Data, batch.data);

  for (const text of new Vector([data])) {
    if (typeof text === "string" && JSON_SCALAR.test(text)) yield text;
  }
}

const noted = (text: string) => text.slice(0, LONGEST_VALUE);

/** Gives the function that notes a batch's values. `schema` is the marked schema of the batches. */
export function trailWriter(
  schema: Schema,
  { folder, stage, attempt }: JsonTrail,
): (batch: RecordBatch) => void {
  const columns = leavesOf(schema.fields)
    .filter(isJson)
    .map((leaf) => ({ leaf, seen: new Set<string>() }));

  return (batch) => {
    const lines: string[] = [];

    for (const { leaf, seen } of columns) {
      if (seen.size > MOST_VALUES) continue;

      for (const text of scalarsOf(batch, leaf)) {
        if (seen.has(noted(text))) continue;
        seen.add(noted(text));
        lines.push(`${JSON.stringify([leafName(leaf), seen.size > MOST_VALUES ? null : noted(text)])}\n`);
      }
    }
    if (lines.length === 0) return;

    mkdirSync(folder, { recursive: true, mode: 0o700 });
    appendFileSync(join(folder, `${stage}-${attempt}`), lines.join(""));
  };
}

/** Gives the function that refuses a batch whose text may not be what its column's mark says. */
export function trailChecker(
  schema: Schema,
  { folder, stage, attempt }: JsonTrail,
): (batch: RecordBatch) => void {
  // A variant is JSON by its type, which a union cannot mix with text.
  const texts = leavesOf(schema.fields).filter(
    (leaf) => (isJson(leaf) || isPlainText(leaf)) && toSparkType(leaf.field) !== "variant",
  );
  const notes: Notes = new Map();
  const sizes = new Map<string, number>();

  // A task's rows come from its own reader, or through a shuffle from an earlier stage. The other tasks of its own
  // stage read the other inputs of a union.
  const isUpstream = (name: string) => name === `${stage}-${attempt}` || Number.parseInt(name, 10) < stage;

  function readNewNotes(): void {
    for (const name of existsSync(folder) ? readdirSync(folder).filter(isUpstream) : []) {
      const { size } = statSync(join(folder, name));
      if (size === sizes.get(name)) continue;

      sizes.set(name, size);
      for (const line of readFileSync(join(folder, name), "utf8").split("\n").slice(0, -1)) {
        const [column, value] = JSON.parse(line) as [string, string | null];
        notes.set(column, (notes.get(column) ?? new Set()).add(value));
      }
    }
  }

  const wasRead = (values: Set<string | null>, text: string) => values.has(null) || values.has(noted(text));

  return (batch) => {
    readNewNotes();

    for (const leaf of texts) {
      const own = notes.get(leafName(leaf));
      if (!own && !isJson(leaf)) continue;

      // A JSON column that has no notes under its name may have been renamed.
      const candidates = own ? [own] : [...notes.values()];
      for (const text of scalarsOf(batch, leaf)) {
        if (candidates.some((values) => wasRead(values, text)) === isJson(leaf)) continue;

        throw mixedTextError(
          leaf,
          isJson(leaf)
            ? "was read as JSON text, and this task cannot trace all its values to that read, as after a union"
            : "has values that were read as JSON text, and is now plain text, as after a union",
        );
      }
    }
  };
}
