import { parseJson, stringifyJson, toJson, toPlain } from "@vecferry/core";
import type { Opaque } from "./protocol.ts";

/** As text, a value passes through Java and Python with its large integers unchanged. */
export function pack(value: unknown): Opaque {
  return stringifyJson(toJson(value));
}

export function unpack<T>(text: Opaque): T {
  return toPlain(parseJson(text, { unlimited: true })) as T;
}
