import { readIpc } from "@vecferry/core";
import { Footer } from "apache-arrow/ipc/metadata/file";
import { checkBlock, corrupt } from "../errors.ts";
import { importSchema } from "../export-version.ts";
import { type FormatReader, surveyEach } from "../format.ts";
import { HEAD_BYTES, type InputFile } from "../input/input-file.ts";
import { chunksOf, type RandomAccess } from "../input/random-access.ts";
import { END_MARKER, FILE_MAGIC, schemaMessage } from "./framing.ts";
import { inPieces } from "./in-pieces.ts";

export const arrowReader: FormatReader = {
  survey: (files) =>
    surveyEach(files, async (file) => {
      // A stream's schema is taken from the head where it fits, so that a pipe is not used up.
      const head = await file.head();
      const fits =
        !isFileFormat(head) && (head.length < HEAD_BYTES || head.readUInt32LE(4) + 8 <= head.length);
      if (!fits) await file.keep();

      const stream = await readIpc(fits ? [head] : messages(file));
      await stream.close();
      return { schema: importSchema(stream.schema) };
    }),

  async *read(file) {
    for await (const batch of await readIpc(messages(file))) yield* inPieces(batch);
  },
};

function isFileFormat(head: Buffer): boolean {
  return head.subarray(0, FILE_MAGIC.length).equals(FILE_MAGIC);
}

/** The messages of either IPC format as a stream. */
async function* messages(input: InputFile): AsyncGenerator<Uint8Array> {
  if (!isFileFormat(await input.head())) return yield* input.chunks();

  const file = await input.open();
  try {
    const footer = await readFooter(file);
    yield await schemaMessage(footer.schema);

    for (const { offset, metaDataLength, bodyLength } of footer.blocks) {
      const end = offset + metaDataLength + bodyLength;
      if (offset < 0 || end <= offset || end > file.size)
        throw corrupt("an Arrow batch lies outside the file");
      yield* chunksOf(file, offset, end);
    }
    yield END_MARKER;
  } finally {
    await file.close();
  }
}

async function readFooter(file: RandomAccess) {
  const tail = await file.read(Math.max(file.size - 10, 0), Buffer.alloc(10));
  const length = tail.readUInt32LE(0);
  if (!isFileFormat(tail.subarray(4)) || length > file.size - 10) {
    throw corrupt("it has no Arrow footer, so it is cut short or still being written");
  }

  const bytes = await file.read(
    file.size - 10 - length,
    Buffer.alloc(checkBlock(length, "the Arrow footer")),
  );
  try {
    const footer = Footer.decode(bytes);
    if (Math.max(footer.numDictionaries, footer.numRecordBatches) > length)
      throw new RangeError("too many batches");
    return { schema: footer.schema, blocks: [...footer.dictionaryBatches(), ...footer.recordBatches()] };
  } catch (error) {
    throw corrupt(`the Arrow footer is damaged (${(error as Error).message})`);
  }
}
