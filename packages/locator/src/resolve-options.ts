import { readFileSync } from "node:fs";
import { getKey, optionError, systemCode } from "@vecferry/core";
import type { Options } from "@vecferry/core/connector";

export type { Options };

/** Marks options whose references have been followed: a pipe cannot be read twice. It survives a spread. */
const RESOLVED = Symbol.for("vecferry.resolved");

/** Replaces each value `env:NAME` by that variable, and each `file:PATH` by the text of that file. */
export function resolveOptions(options: Options): Options {
  if (RESOLVED in options) return options;

  const entries = Object.entries(options).map(([name, value]) => [name, resolveValue(name, value)]);
  return { ...Object.fromEntries(entries), [RESOLVED]: true };
}

function resolveValue(name: string, value: unknown): unknown {
  const [, kind, reference = ""] = (typeof value === "string" && /^(env|file):(.*)$/s.exec(value)) || [];
  if (kind === undefined) return value;

  if (kind === "env") {
    const found = getKey(process.env, reference);
    if (found !== undefined) return found;

    // After `env:$KEY` the shell has put the secret itself here.
    const variable = /^[A-Z_][A-Z\d_]*$/.test(reference) ? `the variable ${reference}` : "a variable";
    throw optionError(
      `Option "${name}" names ${variable} that is not set. Export it, and write env:NAME without $.`,
    );
  }

  try {
    return readFileSync(reference, "utf8").replace(/^\uFEFF|\r?\n$/g, "");
  } catch (error) {
    throw optionError(
      `Option "${name}" names the file ${reference}, which cannot be read (${systemCode(error)}).`,
    );
  }
}

/** An option by its name in any case, as the connectors match them. */
export function givenOption(options: Options, name: string): unknown {
  return Object.entries(options).findLast(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
}
