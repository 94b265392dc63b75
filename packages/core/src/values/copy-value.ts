import { LIMITS } from "../limits.ts";
import { memberOf } from "./plain-value.ts";
import { isRecord, setKey } from "./value.ts";

/**
 * A copy that stays as it is when the caller fills the same objects and buffers again for its next row.
 * @internal
 */
export function copyValue(value: unknown, depth = 0): unknown {
  // Whoever stores the value refuses one that is this deep, or that contains itself.
  if (typeof value !== "object" || value === null || depth > LIMITS.depth) return value;

  if (value instanceof Date) return new Date(value);
  // A Buffer's own `slice` does not copy.
  if (ArrayBuffer.isView(value) && "length" in value) return Uint8Array.prototype.slice.call(value);
  if (Array.isArray(value)) return value.map((_, index) => copyValue(memberOf(value, index), depth + 1));
  if (value instanceof Map)
    return new Map([...value].map(([key, item]) => [key, copyValue(item, depth + 1)]));
  if (!isRecord(value) || typeof value.toJSON === "function") return value;

  const copy: Record<string, unknown> = {};
  for (const key of Object.keys(value)) setKey(copy, key, copyValue(memberOf(value, key), depth + 1));
  return copy;
}
