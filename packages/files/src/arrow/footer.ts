import { requireLittleEndian, VecferryError } from "@vecferry/core";
import { Footer } from "apache-arrow/ipc/metadata/file";
import { checkBlock, corrupt } from "../errors.ts";
import type { RandomAccess } from "../input/random-access.ts";
import { FILE_MAGIC } from "./framing.ts";

export function isFileFormat(head: Buffer): boolean {
  return head.subarray(0, FILE_MAGIC.length).equals(FILE_MAGIC);
}

/** The schema of a file in Arrow's file format, and where its dictionaries and batches lie. */
export async function readFooter(file: RandomAccess) {
  const tail = await file.read(Math.max(file.size - 10, 0), Buffer.alloc(10));
  const length = tail.readUInt32LE(0);
  if (!isFileFormat(tail.subarray(4)) || length > file.size - 10) {
    throw corrupt("it has no Arrow footer, so it is cut short or still being written");
  }

  const bytes = Buffer.alloc(checkBlock(length, "the Arrow footer"));
  const footer = decodeFooter(await file.read(file.size - 10 - length, bytes));
  for (const { offset, metaDataLength, bodyLength } of [...footer.dictionaries, ...footer.batches]) {
    if (
      offset < 0 ||
      metaDataLength <= 0 ||
      bodyLength < 0 ||
      offset + metaDataLength + bodyLength > file.size
    )
      throw corrupt("an Arrow batch lies outside the file");
  }
  return footer;
}

function decodeFooter(bytes: Buffer) {
  try {
    requireLittleEndian(bytes, "footer");
    const footer = Footer.decode(bytes);
    if (Math.max(footer.numDictionaries, footer.numRecordBatches) > bytes.length)
      throw new RangeError("too many batches");
    return {
      schema: footer.schema,
      dictionaries: [...footer.dictionaryBatches()],
      batches: [...footer.recordBatches()],
    };
  } catch (error) {
    if (error instanceof VecferryError) throw error;
    throw corrupt(`the Arrow footer is damaged or of an unknown kind (${(error as Error).message})`);
  }
}
