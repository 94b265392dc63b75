import { sliceReader, storedReader } from "@vecferry/core";
import { type Data, DataType } from "apache-arrow";

type Id = string | number | bigint;

/** Reads the id of each row from the encoded columns of a sorting key, so that ids which the table holds equal are. */
export function idReader(key: readonly Data[]): (row: number) => Id {
  const readers = key.map((data) => {
    const isBytes = data.valueOffsets !== undefined || DataType.isFixedSizeBinary(data.type);
    const read = isBytes ? sliceReader(data, true) : storedReader(data);

    return (row: number): Id | null => {
      if (!data.getValid(row)) return null;

      const value = read(row);
      if (value instanceof Uint8Array)
        return Buffer.from(value.buffer, value.byteOffset, value.length).toString("latin1");
      return typeof value === "bigint" ? value : Number(value);
    };
  });

  const [only] = readers;
  if (only && key.length === 1) return (row) => only(row) ?? "\0null";
  return (row) => JSON.stringify(readers.map((read) => read(row)?.toString() ?? null));
}
