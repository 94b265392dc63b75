import { optionError } from "@vecferry/core";
import { isSamePlace, type Options } from "@vecferry/locator";
import { connectorOptions, type Flags } from "./flags.ts";

/** A source or target as the user gave it, with its `env:` and `file:` values read. */
export interface Place {
  locator: string;
  options: Options;
}

export function readPlaces([source = "", target = ""]: string[], flags: Flags): { from: Place; to: Place } {
  return {
    from: { locator: source, options: connectorOptions(flags, "from") },
    to: { locator: target, options: connectorOptions(flags, "to") },
  };
}

/** A job that reads what it writes may never end, or may double every row. The pipeline compares files itself. */
export function refuseSamePlace(from: Place, to: Place): void {
  if (isSamePlace(from.locator, to.locator)) {
    throw optionError("The source and the target are the same. Copy to another name.");
  }
}
