import { LIMITS, VecferryError } from "@vecferry/core";
import { corrupt, rowTooLong } from "../errors.ts";
import type { RandomAccess } from "../input/random-access.ts";

/** What the header of a `.npy` file says about its array. */
export interface NpyHeader {
  /** NumPy's code for the type of the numbers, such as `f4`. */
  code: NumberCode;
  /** The bytes of one number. */
  width: number;
  bigEndian: boolean;
  /** The first axis varies fastest, so the numbers of one row lie far apart. */
  fortranOrder: boolean;
  rows: number;
  /** The axes of one row: its dimensions, or the vectors and the dimensions of a multivector. */
  rowShape: number[];
  dataStart: number;
}

const NUMBER_CODES = ["f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"] as const;

export type NumberCode = (typeof NUMBER_CODES)[number];

const MAGIC = "\x93NUMPY";
const MAX_HEADER_BYTES = 1024 * 1024;

/** The header is a Python literal. It is matched as text and never evaluated, and nothing is ever unpickled. */
export async function readHeader(file: RandomAccess): Promise<NpyHeader> {
  const start = await file.read(0, Buffer.alloc(Math.min(file.size, 12)));
  if (start.length < 12 || start.toString("latin1", 0, 6) !== MAGIC) {
    throw corrupt("it has no NumPy header, so it is cut short or was not written by numpy.save");
  }

  const version = start.readUInt8(6);
  if (version < 1 || version > 3) throw unsupported(`it is in version ${version} of NumPy's format`);
  const [textStart, length] = version === 1 ? [10, start.readUInt16LE(8)] : [12, start.readUInt32LE(8)];
  if (length > MAX_HEADER_BYTES || textStart + length > file.size) throw damagedHeader();

  const text = (await file.read(textStart, Buffer.alloc(length))).toString("latin1");
  const type = numberType(text);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text)?.[1];
  const axes = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(text)?.[1];
  if (order === undefined || axes === undefined) throw damagedHeader();

  const shape = (axes.match(/\d+/g) ?? []).map(Number);
  const header = {
    ...type,
    ...splitShape(shape),
    fortranOrder: order === "True",
    dataStart: textStart + length,
  };
  checkSize(header, file.size);
  return header;
}

function numberType(header: string): Pick<NpyHeader, "code" | "width" | "bigEndian"> {
  if (/['"]descr['"]\s*:\s*\[/.test(header)) {
    throw unsupported("it holds records with named fields; save the vectors alone, or the table as Parquet");
  }
  const [, order, given] = /['"]descr['"]\s*:\s*['"]([<>|=]?)([^'"]+)['"]/.exec(header) ?? [];
  if (given === undefined) throw damagedHeader();

  const code = NUMBER_CODES.find((each) => each === given);
  if (code) return { code, width: Number(code[1]), bigEndian: order === ">" };

  if (given.startsWith("O")) {
    throw unsupported(
      "it holds pickled Python objects, which could run code and are never opened; save it with numpy.stack(vectors)",
    );
  }
  const kinds: Record<string, string> = {
    f: "long doubles, whose layout differs between machines",
    V: "raw values, such as bfloat16, and does not say which",
    c: "complex numbers",
    b: "booleans",
  };
  const kind = kinds[given[0] ?? ""];
  if (kind) throw unsupported(`it holds ${kind}; save it with .astype("float32") or .astype("float64")`);
  throw unsupported(`it holds values of the type ${given}, not numbers; save them as Parquet or CSV`);
}

/** An array with one axis is a single vector. */
function splitShape(shape: number[]): Pick<NpyHeader, "rows" | "rowShape"> {
  const [rows, ...rowShape] = shape;
  if (rows === undefined || shape.length > 3 || rowShape.includes(0)) {
    throw unsupported(`its shape is (${shape.join(", ")}); reshape it to (rows, dimensions)`);
  }
  if (rowShape.length > 0) return { rows, rowShape };
  return rows === 0 ? { rows: 0, rowShape: [1] } : { rows: 1, rowShape: [rows] };
}

export function numbersInRow({ rowShape }: NpyHeader): number {
  return rowShape.reduce((product, axis) => product * axis);
}

function checkSize(header: NpyHeader, fileSize: number): void {
  const rowBytes = numbersInRow(header) * header.width;
  if (rowBytes > LIMITS.rowBytes)
    throw rowTooLong("one row of the array", "; reshape it to (rows, dimensions)");

  const size = header.dataStart + header.rows * rowBytes;
  if (fileSize < size)
    throw corrupt(`it is cut short: its header declares ${size} bytes, and it has ${fileSize}`);
  if (fileSize > size) throw corrupt("it goes on after its array; were several arrays saved to one file?");
}

function damagedHeader(): VecferryError {
  return corrupt("its NumPy header is cut short or damaged");
}

function unsupported(problem: string): VecferryError {
  return new VecferryError("unsupported", problem);
}
