import { Message, type MessageHeader, type RecordBatch, type Schema, Vector } from "apache-arrow";
import { makeBatch } from "../arrow/batch-builder.ts";
import { LIMITS } from "../limits.ts";
import { checkSchema } from "../schema/check-schema.ts";
import { restoreEmptyNames } from "../schema/schema-text.ts";
import { VecferryError } from "../vecferry-error.ts";
import { requireLittleEndian } from "./byte-order.ts";
import { type ByteReader, createByteReader } from "./byte-reader.ts";
import { checkBlockSize, loadColumns } from "./load-columns.ts";

/** The batches of an Arrow IPC stream, to be iterated once. Batches without rows are left out. */
export interface IpcStream extends AsyncIterable<RecordBatch> {
  schema: Schema;
  /** Frees the input. Iterating does so too, however it ends. */
  close(): Promise<void>;
}

const CONTINUATION = -1;

/**
 * Reads an Arrow IPC stream, plain or compressed with LZ4 or zstd, and resolves once its schema is known.
 * Unlike apache-arrow's reader it never ends short: an error of the input is thrown as it is, and input that is
 * damaged or lacks its end marker is `corrupt_input`.
 */
export async function readIpc(input: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<IpcStream> {
  const bytes = createByteReader(input);

  try {
    const first = await readMessage(bytes);
    const schema = await decoding(() => (first?.message.isSchema() ? first.message.header() : undefined));
    if (!schema) throw corrupt("does not start with a schema; is it an Arrow IPC stream?");

    const batches = readBatches(bytes, checkSchema(restoreEmptyNames(schema)));
    return { schema, close: bytes.close, [Symbol.asyncIterator]: () => batches };
  } catch (error) {
    await bytes.close();
    throw error;
  }
}

async function* readBatches(bytes: ByteReader, schema: Schema): AsyncGenerator<RecordBatch> {
  const dictionaries = new Map<number, Vector>();

  const load = async (message: Message, body: Uint8Array) => {
    if (message.isRecordBatch()) {
      const header = message.header();
      const columns = await loadColumns(header, body, schema.fields, schema, dictionaries);
      return makeBatch(schema, columns, header.length);
    }
    if (!(message as Message).isDictionaryBatch()) throw new Error("a message is not a batch");

    const { id, isDelta, data } = (message as Message<MessageHeader.DictionaryBatch>).header();
    const type = schema.dictionaries.get(id);
    if (!type) throw new Error("a dictionary belongs to no column");

    const values = new Vector(await loadColumns(data, body, [type], schema, dictionaries));
    dictionaries.set(id, (isDelta && dictionaries.get(id)?.concat(values)) || values);
    return undefined;
  };

  try {
    for (;;) {
      const next = await readMessage(bytes);
      if (!next) break;

      const batch = await decoding(() => load(next.message, next.body));
      if (batch && batch.numRows > 0) yield batch;
    }

    // Reading on to the end lets the input report a failure that follows its last byte.
    if ((await bytes.read(1)).length > 0)
      throw corrupt("goes on after its end marker; were several streams joined?");
  } finally {
    await bytes.close();
  }
}

/** The next message; undefined for the end marker. */
async function readMessage(bytes: ByteReader) {
  const word = await readWord(bytes);
  const length = word === CONTINUATION ? await readWord(bytes) : word;
  if (length === 0) return undefined;
  if (length < 0 || length > LIMITS.rowBytes)
    throw corrupt("has no valid message header; is it an Arrow IPC stream?");

  const metadata = await readExactly(bytes, length);
  const message = await decoding(() => Message.decode(metadata));
  if (message.isSchema()) await decoding(() => requireLittleEndian(metadata, "message"));
  if (message.bodyLength < 0) throw corrupt("is damaged: a message has a negative length.");

  checkBlockSize(message.bodyLength);
  return { message, body: await readExactly(bytes, message.bodyLength) };
}

async function readWord(bytes: ByteReader): Promise<number> {
  return new DataView((await readExactly(bytes, 4)).buffer).getInt32(0, true);
}

async function readExactly(bytes: ByteReader, length: number): Promise<Uint8Array> {
  const read = await bytes.read(length);
  if (read.length < length) throw corrupt("is cut short: it stops before its end marker.");
  return read;
}

async function decoding<T>(decode: () => T | Promise<T>): Promise<T> {
  try {
    return await decode();
  } catch (error) {
    if (error instanceof VecferryError) throw error;
    throw corrupt(`is damaged or of an unknown kind: ${(error as Error).message}.`, error);
  }
}

function corrupt(problem: string, cause?: unknown): VecferryError {
  return new VecferryError("corrupt_input", `The Arrow data ${problem}`, { cause });
}
