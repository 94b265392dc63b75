import type { NoticeHandler } from "../../contract/notice.ts";
import { isRecord, type Value, WholeFloat } from "../../values/value.ts";
import { readNotices } from "./notices.ts";
import { payloadOf, type StoredPoint } from "./wire.ts";

/** gRPC has only signed integers, so Qdrant sends a larger one as the nearest double, which may be 2^64 itself. */
export function mayBeRoundedInteger(double: number): boolean {
  return double >= 2 ** 63 && double <= 2 ** 64;
}

/** Gives a notice for each payload key at which a point has such a double. */
export function reportRoundedIntegers(points: readonly StoredPoint[], onNotice: NoticeHandler): void {
  const counts = new Map<string, number>();

  function visit(value: Value, path: string): void {
    const plain = value instanceof WholeFloat ? value.value : value;
    if (typeof plain === "number" && mayBeRoundedInteger(plain))
      counts.set(path, (counts.get(path) ?? 0) + 1);
    else if (Array.isArray(plain)) for (const item of plain) visit(item, `${path}[]`);
    else if (isRecord(plain)) {
      for (const [key, item] of Object.entries(plain)) visit(item, path === "" ? key : `${path}.${key}`);
    }
  }
  for (const point of points) if (point.mayHoldRoundedInteger) visit(payloadOf(point), "");

  for (const [path, count] of counts) {
    const message = `The payload key "${path}" has numbers of 2^63 or more. Over gRPC Qdrant sends such an integer as a double, which loses its last digits. To keep them, read and write over HTTP (qdrant+http://, or reader-http and writer-http).`;
    onNotice(readNotices.integer_maybe_rounded(message, count));
  }
}
