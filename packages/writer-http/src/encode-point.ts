import {
  float32ListBytes,
  inColumn,
  isRecord,
  type Json,
  stringifyJson,
  valueError,
  writeFloat32List,
} from "@vecferry/core";
import {
  type ByteWriter,
  bareVector,
  type Operation,
  type Point,
  type ShardKey,
  type Vector,
} from "@vecferry/core/qdrant";

/** A point as an element of its request's list, with the comma after it. */
export function encodePoint(
  out: ByteWriter,
  point: Point,
  operation: Operation,
  shardKeys: ShardKey[] | undefined,
): Uint8Array {
  const id = stringifyJson(point.id);
  out.begin();

  if (operation === "delete") {
    out.text(`${id},`);
  } else if (operation === "set_payload") {
    const keys = shardKeys ? `,"shard_key":${stringifyJson(shardKeys)}` : "";
    out.text(`{"set_payload":{"points":[${id}]`);
    writePayload(out, point);
    out.text(`${keys}}},`);
  } else {
    out.text(`{"id":${id}`);
    if (operation !== "update_vectors") writePayload(out, point);
    out.text(',"vector":');
    writeVectors(out, point.vectors);
    out.text("},");
  }
  return out.finish();
}

function writePayload(out: ByteWriter, { payload, payloadText }: Point): void {
  out.text(',"payload":');
  if (payloadText) {
    out.append(payloadText);
    return;
  }

  const text = stringifyJson(payload);
  if (/\d{19}/.test(text)) checkIntegers(payload);
  out.text(text);
}

/** Qdrant would store a larger integer as a double. */
function checkIntegers(value: Json): void {
  if (typeof value === "bigint" && (value < -(2n ** 63n) || value >= 2n ** 64n)) {
    throw valueError(`${value} is outside the 64-bit integers that Qdrant stores; store it as text`);
  }
  if (Array.isArray(value)) value.forEach(checkIntegers);
  if (!isRecord(value)) return;

  for (const [key, member] of Object.entries(value)) {
    try {
      checkIntegers(member as Json);
    } catch (error) {
      throw inColumn(error, key);
    }
  }
}

function writeVectors(out: ByteWriter, vectors: Point["vectors"]): void {
  const bare = bareVector(vectors);
  if (bare) {
    writeVector(out, bare);
    return;
  }

  out.text("{");
  vectors.forEach(([name, vector], index) => {
    out.text(`${index > 0 ? "," : ""}${JSON.stringify(name)}:`);
    writeVector(out, vector);
  });
  out.text("}");
}

/** Floats always have a fraction: Qdrant takes a two-row multivector of whole numbers for a sparse vector. */
function writeVector(out: ByteWriter, vector: Vector): void {
  if (vector instanceof Float32Array) {
    out.reserve(float32ListBytes(vector.length));
    out.at = writeFloat32List(out.bytes, out.at, vector);
  } else if (Array.isArray(vector)) {
    vector.forEach((row, index) => {
      out.text(index > 0 ? "," : "[");
      writeVector(out, row);
    });
    out.text("]");
  } else {
    out.text(`{"indices":[${vector.indices.join(",")}],"values":`);
    writeVector(out, vector.values);
    out.text("}");
  }
}
