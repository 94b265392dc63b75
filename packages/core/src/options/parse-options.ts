import type { z } from "zod";
import { VecferryError } from "../vecferry-error.ts";
import { suggestion } from "./suggestion.ts";

/** An error about how a connector was configured. */
export function optionError(message: string): VecferryError {
  return new VecferryError("invalid_option", message);
}

/**
 * Checks a connector's options and fills in the defaults. Names match in any case, because Spark lower-cases
 * them. Null counts as not given, except for an option to which it means something.
 */
export function parseOptions<T extends z.ZodObject>(schema: T, given: unknown): z.output<T> {
  if (typeof given !== "object" || given === null) throw optionError("The options must be an object.");

  const names = Object.keys(schema.shape);
  const options: Record<string, unknown> = {};

  for (const [key, value] of Object.entries(given)) {
    if (value === undefined) continue;

    const name = names.find((each) => each.toLowerCase() === key.toLowerCase());
    if (name === undefined) throw optionError(`Unknown option "${key}".${suggestion(key, names)}`);
    if (value !== null || schema.shape[name].safeParse(null).data === null) options[name] = value;
  }

  // Options are parsed once or twice, which is quicker than the parser that zod would first generate for them.
  const result = schema.safeParse(options, { jitless: true });
  if (result.success) return result.data;

  const problems = result.error.issues.map(({ path: [name], message }) => {
    if (name === undefined) return message;
    return `Option "${String(name)}" ${String(name) in options ? message : "is required"}.`;
  });
  throw optionError([...new Set(problems)].join(" "));
}

export interface OptionDescription {
  name: string;
  description: string;
  required: boolean;
  default?: unknown;
}

/** The options that have a description, for help texts. Those without one, such as callbacks, are for programs. */
export function describeOptions(schema: z.ZodObject): OptionDescription[] {
  return Object.entries<z.ZodType>(schema.shape).flatMap(([name, type]) => {
    const { success, data } = type.safeParse(undefined);
    return type.description
      ? [{ name, description: type.description, required: !success, default: data }]
      : [];
  });
}
