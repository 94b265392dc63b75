import { splitOutside, unquote } from "../sql-text.ts";

/** The geometry types, by the types that they are made of. */
export const GEO_TYPES: Record<string, string> = {
  Point: "Tuple(Float64, Float64)",
  MultiPoint: "Array(Point)",
  Ring: "Array(Point)",
  LineString: "Array(Point)",
  Polygon: "Array(Ring)",
  MultiLineString: "Array(LineString)",
  MultiPolygon: "Array(Polygon)",
};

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

/** What the arguments of a JSON type declare: the types of some paths, and paths that are not stored. */
export function parseJsonPaths(args: readonly string[]) {
  const typed = new Map<string, string>();
  const skipped: ((path: string) => boolean)[] = [];

  for (const arg of args) {
    const [first = "", ...rest] = splitOutside(arg, " ");
    const pathOf = (text = "") => splitOutside(text, ".").map(unquote).join(".");

    if (first === "SKIP" && rest[0] === "REGEXP" && rest.length > 1) {
      const pattern = compilePattern(unquote(rest[1] as string));
      skipped.push((path) => pattern?.test(path) === true);
    } else if (first === "SKIP") {
      const prefix = `${pathOf(rest[0])}.`;
      skipped.push((path) => `${path}.`.startsWith(prefix));
    } else if (rest.length > 0 && !/^max_dynamic_\w+\s*=/.test(arg)) {
      typed.set(pathOf(first), rest.join(" "));
    }
  }
  return { typed, isSkipped: (path: string) => skipped.some((test) => test(path)) };
}

/** The server's patterns are RE2's. What one skips that JavaScript cannot compile is left for `verify` to find. */
function compilePattern(pattern: string): RegExp | undefined {
  try {
    return new RegExp(pattern.replace(/^\(\?i\)/, ""), pattern.startsWith("(?i)") ? "i" : "");
  } catch {
    return undefined;
  }
}
