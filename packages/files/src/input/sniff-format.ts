import { VecferryError } from "@vecferry/core";
import { Message } from "apache-arrow";
import type { FormatName, SourceFormatName } from "../format-name.ts";

const AS_PARQUET = "save it as Parquet with a tool that reads it";

/** Formats that cannot be read, by their first bytes. */
const FOREIGN: readonly [magic: string, problem: string][] = [
  [
    "PK\x03\x04",
    "it is a zip archive, a NumPy .npz or an Excel workbook; unpack it, or save the sheet as CSV",
  ],
  ["\xd0\xcf\x11\xe0", "it is an Excel workbook; save the sheet as CSV"],
  ["\xfd7zXZ", "it is compressed with xz; unpack it, or pipe it in with xz -dc"],
  ["\x04\x22\x4d\x18", "it is compressed with LZ4; unpack it, or pipe it in with lz4 -dc"],
  ["\xff\x06\0\0sNaPpY", "it is compressed with Snappy; unpack it first"],
  ["7z\xbc\xaf\x27\x1c", "it is a 7-Zip archive; unpack it first"],
  ["\x1f\x8b", "it is compressed twice; unpack it first"],
  ["\x28\xb5\x2f\xfd", "it is compressed twice; unpack it first"],
  ["Obj\x01", `it is an Avro file; ${AS_PARQUET}`],
  ["\x89HDF\r\n", `it is an HDF5 file; save each array with numpy.save, or ${AS_PARQUET}`],
  ["SQLite format 3\0", "it is an SQLite database; export a table as CSV or Parquet"],
  ["PGDMP\x01", "it is an archive of pg_dump; restore it, and copy the table from PostgreSQL"],
  ["%PDF-", "it is a PDF document, not a table"],
  ["version https://git-lfs", "it is a Git LFS pointer, not the data; run git lfs pull"],
];

/** The same, where a text file could start with those bytes too. They count only if binary data follows. */
const FOREIGN_IF_BINARY: readonly [magic: RegExp, problem: string][] = [
  [/^PARE/, "it is an encrypted Parquet file; save a plain copy with a tool that has the key"],
  [/^ORC/, `it is an ORC file; ${AS_PARQUET}`],
  [/^FEA1/, "it is Feather version 1; save it as version 2"],
  [/^BZh[1-9]1AY/, "it is compressed with bzip2; unpack it, or pipe it in with bzip2 -dc"],
  [/^.{8}DUCK/s, "it is a DuckDB database; export a table as Parquet"],
  [/^.{257}ustar/s, "it is a tar archive, such as a Qdrant snapshot; unpack it, or restore it in Qdrant"],
  [/^.{4}\0{4}\{"/s, "it is a safetensors file; save the vectors with numpy.save"],
  [/^\x80[^ -\xff]/, `it is a Python pickle, which could run code and is never opened; ${AS_PARQUET}`],
];

// biome-ignore lint/suspicious/noControlCharactersInRegex: text does not have them
const CONTROL_CHARACTER = /[\x00-\x08\x0e-\x19\x1c-\x1f]/;

/** The format that a file's first bytes prove. Throws for one that is known and cannot be read. */
export function formatOfMagic(head: Buffer): SourceFormatName | undefined {
  const start = head.toString("latin1", 0, 512);
  const isBinary = CONTROL_CHARACTER.test(start);
  if (start.startsWith("PAR1") && isBinary) return "parquet";
  if (start.startsWith("ARROW1\0")) return "arrow";
  if (start.startsWith("\xff\xff\xff\xff") || isOldArrowStream(head)) return "arrows";
  if (start.startsWith("\x93NUMPY")) return "npy";

  const [, problem] =
    FOREIGN.find(([magic]) => start.startsWith(magic)) ??
    FOREIGN_IF_BINARY.find(([magic]) => isBinary && magic.test(start)) ??
    [];
  if (problem) throw new VecferryError("unsupported", problem);
  return undefined;
}

/** Before version 0.15 an Arrow stream had no marker. It starts with the length of a message that holds a schema. */
function isOldArrowStream(head: Buffer): boolean {
  if (head.length < 16 || head[3] !== 0 || head.readUInt32LE(4) > 64) return false;
  try {
    return Message.decode(head.subarray(4)).isSchema();
  } catch {
    return false;
  }
}

/** A guess for text without a telling name. */
export function formatOfText(head: Buffer): FormatName {
  const start = head.toString("latin1", 0, 1024).replace(/[\s\0\xef\xbb\xbf\xfe\xff]/g, "");
  return /^(\{|\[[{\]]|$)/.test(start) ? "json" : "csv";
}
