import { splitOutside, unquote } from "../sql-text.ts";

/** A type's name and the text of its arguments: `Map(String, Int8)` is `Map` with two. */
export function parseType(text: string): { name: string; args: string[] } {
  const [, name = "", args] = /^\s*(\w+)\s*(?:\((.*)\))?\s*$/s.exec(text) ?? [];
  return { name, args: args?.trim() ? splitOutside(args, ",") : [] };
}

/** An element of a Tuple or Nested, which may have a name before its type. */
export function parseElement(text: string): { name?: string; type: string } {
  const [, name, type = text] = /^(`(?:\\.|[^`\\])*`|\w+)\s+(\w.*)$/s.exec(text) ?? [];
  return { name: name && unquote(name), type };
}

/** The numbers of an Enum's names. */
export function parseEnum(args: readonly string[]): Map<string, number> {
  return new Map(
    args.map((arg) => {
      const [name = "", number] = splitOutside(arg, "=");
      return [unquote(name), Number(number)];
    }),
  );
}
