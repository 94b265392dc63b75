// Reads an object that holds a list for each column as rows. The lists are read side by side, each from its own
// place in the file, so that the table need not fit in memory.
import { optionError } from "@vecferry/core";
import { corrupt } from "../errors.ts";
import { RecordCutter, type TextRecord } from "../text/cut-records.ts";
import { DocumentScanner } from "./document-scanner.ts";
import type { Outline } from "./outline.ts";

/** The byte at which a column's list starts, or the columns inside it, as with Qdrant's named vectors. */
type Column = [name: string, source: number | Column[]];

export type ColumnTable = { columns: Column[]; rows: number };

/** The names that Chroma and Qdrant give to lists, and those of one item. */
const SINGULARS = new Map(
  ["id", "embedding", "vector", "document", "metadata", "payload", "uri", "text", "distance"].map((name) => [
    `${name}s`,
    name,
  ]),
);

/** Each column is a stream of its own with a buffer of its own. */
const MAX_COLUMNS = 256;

/** The columns of an object, and the names of its other members that hold anything. */
export function columnTable(object: Outline): { table: ColumnTable; leftOut: string[] } {
  const lists: [string, Outline][] = [];
  const leftOut: string[] = [];

  const columnsOf = ({ members }: Outline, prefix: string): Column[] =>
    [...members].flatMap(([key, member]): Column[] => {
      // Chroma lists here which of the other members it was asked for.
      if (member.kind === "null" || (key === "included" && members.has("ids"))) return [];

      const singular = prefix === "" ? SINGULARS.get(key) : undefined;
      const name = singular === undefined || members.has(singular) ? key : singular;
      if (member.kind === "list") lists.push([prefix + key, member]);
      if (member.kind === "list") return [[name, member.start]];

      if (member.holds.has("list")) return [[name, columnsOf(member, `${prefix + key}.`)]];
      leftOut.push(prefix + key);
      return [];
    });

  const columns = columnsOf(object, "");
  const [first] = lists;
  if (!first) throw optionError("json_layout=columns needs an object with a list for each column");
  if (lists.length > MAX_COLUMNS || object.size > object.members.size)
    throw optionError(
      `it has over ${MAX_COLUMNS} lists, or two of one name; if their keys are ids, set json_layout=keyed`,
    );

  const other = lists.find(([, list]) => list.size !== first[1].size);
  if (other) {
    const sizes = `"${first[0]}" has ${first[1].size} items and "${other[0]}" has ${other[1].size}`;
    throw corrupt(
      `its lists cannot be the columns of one table: ${sizes}; set json_layout=rows to read it as one row`,
    );
  }
  return { table: { columns, rows: first[1].size }, leftOut };
}

type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

/** The text of each row. `chunksFrom` gives the file's bytes from a position on. */
export async function* columnRows(
  { columns, rows }: ColumnTable,
  chunksFrom: (byte: number) => Chunks,
): AsyncGenerator<TextRecord> {
  const streams: AsyncGenerator<Buffer>[] = [];
  const pieces: (Buffer | AsyncGenerator<Buffer>)[] = [];

  const addObject = (members: readonly Column[]) => {
    for (const [at, [name, source]] of members.entries()) {
      pieces.push(Buffer.from(`${at === 0 ? "{" : ","}${JSON.stringify(name)}:`));
      if (typeof source !== "number") addObject(source);
      else
        pieces.push(
          streams[streams.push(listItems(chunksFrom(source), source)) - 1] as AsyncGenerator<Buffer>,
        );
    }
    pieces.push(Buffer.from(members.length > 0 ? "}" : "{}"));
  };
  addObject(columns);

  try {
    for (let row = 0; row < rows; row++) {
      const parts: Buffer[] = [];
      for (const piece of pieces) {
        const part: Buffer | undefined = Buffer.isBuffer(piece) ? piece : (await piece.next()).value;
        if (!part) throw corrupt("one of its lists ends early");
        parts.push(part);
      }
      const place = { byte: 0, line: 0, item: row + 1 };
      yield { bytes: Buffer.concat(parts), start: place, end: place };
    }
  } finally {
    await Promise.all(streams.map((stream) => stream.return(undefined)));
  }
}

/** The items of the list with which the chunks start. The caller takes no more than it has. */
async function* listItems(chunks: Chunks, start: number): AsyncGenerator<Buffer> {
  const scanner = new DocumentScanner([]);
  const cutter = new RecordCutter(scanner, 0x0a, { byte: start, line: 0 });

  for await (const chunk of chunks) {
    for (const { bytes } of cutter.cut(chunk)) if (scanner.isRow) yield bytes;
  }
}
