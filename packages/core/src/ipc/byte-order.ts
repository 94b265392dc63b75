// apache-arrow does not read a schema's byte order, and takes all data for little-endian.
import { VecferryError } from "../vecferry-error.ts";

/** Which field of each FlatBuffers table holds the schema, and which field of the schema holds the byte order. */
const SCHEMA_FIELD = { message: 2, footer: 1 };
const BYTE_ORDER_FIELD = 0;

/** @internal Refuses big-endian data, given the bytes of a schema message or of a file's footer. */
export function requireLittleEndian(bytes: Uint8Array, kind: keyof typeof SCHEMA_FIELD): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const follow = (position: number) => position + view.getUint32(position, true);

  /** Where a field of a table is; undefined if it has its default value. */
  const fieldOf = (table: number, field: number) => {
    const layout = table - view.getInt32(table, true);
    const slot = 4 + 2 * field;
    const offset = slot < view.getUint16(layout, true) ? view.getUint16(layout + slot, true) : 0;
    return offset === 0 ? undefined : table + offset;
  };

  const schema = fieldOf(follow(0), SCHEMA_FIELD[kind]);
  const order = schema === undefined ? undefined : fieldOf(follow(schema), BYTE_ORDER_FIELD);
  if (order === undefined || view.getInt16(order, true) === 0) return;

  throw new VecferryError(
    "unsupported",
    "The Arrow data is big-endian; read it with pyarrow, which converts it, and save it again.",
  );
}
