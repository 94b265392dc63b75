import {
  castBatch,
  childFields,
  entryFields,
  isListType,
  itemField,
  listOf,
  mapOf,
  undictionaried,
} from "@vecferry/core";
import { DataType, type Field, MetadataVersion, Schema, Struct } from "apache-arrow";
import { FileBlock, Footer } from "apache-arrow/ipc/metadata/file";
import { exportSchema } from "../export-version.ts";
import type { Encoder } from "../format.ts";
import { batchMessage, END_MARKER, FILE_MAGIC, schemaMessage } from "./framing.ts";

/** The file format is the stream format between a magic word and a footer that lists the batches. */
export async function arrowEncoder(given: Schema, layout: "file" | "stream"): Promise<Encoder> {
  const schema = exportSchema(new Schema(given.fields.map(withoutDictionaries), given.metadata));
  const start = await schemaMessage(schema);
  const head = layout === "file" ? Buffer.concat([FILE_MAGIC, Buffer.alloc(2), start]) : start;
  const blocks: FileBlock[] = [];
  let position = head.length;

  return {
    head: [head],

    async encode(batch) {
      const message = await batchMessage(schema, start, castBatch(batch, schema));
      const headerLength = 8 + message.readInt32LE(4);

      if (layout === "file")
        blocks.push(new FileBlock(headerLength, message.length - headerLength, position));
      position += message.length;
      return [message];
    },

    async finish() {
      if (layout === "stream") return [END_MARKER];

      const footer = Footer.encode(new Footer(schema, MetadataVersion.V5, blocks, []));
      return [END_MARKER, footer, new Uint8Array(Uint32Array.of(footer.length).buffer), FILE_MAGIC];
    },
  };
}

function hasDictionary({ type }: Field): boolean {
  return DataType.isDictionary(type) || childFields(type).some(hasDictionary);
}

/** Each batch may bring a dictionary of its own, and the file format allows one for the whole file. */
function withoutDictionaries(field: Field): Field {
  if (!hasDictionary(field)) return field;

  const plain = undictionaried(field);
  const type: DataType = plain.type;
  if (isListType(type)) return plain.clone({ type: listOf(withoutDictionaries(itemField(type))) });
  if (DataType.isStruct(type))
    return plain.clone({ type: new Struct(childFields(type).map(withoutDictionaries)) });
  if (!DataType.isMap(type)) return plain;
  return plain.clone({ type: mapOf(...(entryFields(type).map(withoutDictionaries) as [Field, Field])) });
}
