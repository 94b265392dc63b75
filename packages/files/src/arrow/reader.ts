import { readIpc } from "@vecferry/core";
import { Message, type Schema } from "apache-arrow";
import { checkBlock, corrupt } from "../errors.ts";
import { importSchema } from "../export-version.ts";
import { type FormatReader, surveyEach } from "../format.ts";
import { HEAD_BYTES, type InputFile } from "../input/input-file.ts";
import { chunksOf } from "../input/random-access.ts";
import { isFileFormat, readFooter } from "./footer.ts";
import { END_MARKER, schemaMessage } from "./framing.ts";
import { inPieces } from "./in-pieces.ts";
import {
  describedIndex,
  fittingIndex,
  isDefaultIndex,
  type RangeIndex,
  withIndexColumn,
  withIndexField,
} from "./pandas-index.ts";

/** Counting reads the header of each batch, which stops being cheap beyond this many. */
const MOST_BATCHES_TO_COUNT = 256;

/** A file's notes are its pandas index. */
export const arrowReader: FormatReader = {
  survey: (files, { notify }) =>
    surveyEach(files, async (file) => {
      const stored = await readSchema(file);
      const described = describedIndex(stored);
      if (!described || (isDefaultIndex(described.index) && files.length === 1))
        return { schema: importSchema(stored) };

      const rows = (await countByHeaders(file)) ?? (await countByReading(file));
      const index = fittingIndex(described, { name: file.name, rows }, notify);
      return { schema: withIndexField(importSchema(stored), index), notes: index };
    }),

  async *read(file, { schema, fileNotes }) {
    let before = 0;
    for await (const batch of await readIpc(messages(file))) {
      yield* inPieces(withIndexColumn(batch, fileNotes as RangeIndex | undefined, before, schema));
      before += batch.numRows;
    }
  },

  count: (file) => countByHeaders(file, MOST_BATCHES_TO_COUNT),
};

async function readSchema(file: InputFile): Promise<Schema> {
  // A stream's schema is taken from the head where it fits, so that a pipe is not used up.
  const head = await file.head();
  const lengthAt = head.length >= 8 && head.readInt32LE(0) === -1 ? 4 : 0;
  const fits =
    !isFileFormat(head) && (head.length < HEAD_BYTES || head.readUInt32LE(lengthAt) + 8 <= head.length);
  if (!fits) await file.keep();

  const stream = await readIpc(fits ? [head] : messages(file));
  await stream.close();
  return stream.schema;
}

/** Undefined for a stream, which has no list of its batches. */
async function countByHeaders(input: InputFile, mostBatches = Infinity): Promise<number | undefined> {
  if (!isFileFormat(await input.head())) return undefined;

  const file = await input.open();
  try {
    const { batches } = await readFooter(file);
    if (batches.length > mostBatches) return undefined;

    let rows = 0;
    for (const { offset, metaDataLength } of batches) {
      rows += rowsOfHeader(
        await file.read(offset, Buffer.alloc(checkBlock(metaDataLength, "an Arrow header"))),
      );
    }
    return rows;
  } finally {
    await file.close();
  }
}

function rowsOfHeader(bytes: Buffer): number {
  try {
    const message: Message = Message.decode(bytes.subarray(bytes.readInt32LE(0) === -1 ? 8 : 4));
    if (message.isRecordBatch()) return message.header().length;
  } catch {
    // It is reported below, in the same words as a message of another kind.
  }
  throw corrupt("the header of an Arrow batch is damaged");
}

async function countByReading(file: InputFile): Promise<number> {
  await file.keep();
  let rows = 0;
  for await (const batch of await readIpc(messages(file))) rows += batch.numRows;
  return rows;
}

/** The messages of either IPC format as a stream. */
async function* messages(input: InputFile): AsyncGenerator<Uint8Array> {
  if (!isFileFormat(await input.head())) return yield* input.chunks();

  const file = await input.open();
  try {
    const footer = await readFooter(file);
    yield await schemaMessage(footer.schema);

    for (const { offset, metaDataLength, bodyLength } of [...footer.dictionaries, ...footer.batches]) {
      yield* chunksOf(file, offset, offset + metaDataLength + bodyLength);
    }
    yield END_MARKER;
  } finally {
    await file.close();
  }
}
