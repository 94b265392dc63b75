// What the edits mean, on one plain row. `edit-schema.ts` works out the types that hold the outcome.
import { describeValue, getKey, isRecord, type Row, setKey, type Value, valueError } from "@vecferry/core";
import type { Path } from "./edits.ts";

type Holder = Row | Value[];

/** The position in a list that a name stands for. */
export function listIndex(name: string): number | undefined {
  return /^(0|[1-9]\d*)$/.test(name) ? Number(name) : undefined;
}

export function memberAt(holder: Value | undefined, name: string): Value | undefined {
  if (Array.isArray(holder)) return holder[listIndex(name) ?? -1];
  return isRecord(holder) ? getKey(holder, name) : undefined;
}

/** Removes the value at a path and returns it; undefined if the row has none there. */
export function takeValue(row: Row, path: Path): Value | undefined {
  let holder: Value | undefined = row;
  for (let depth = 0; depth < path.length - 1; depth++) holder = memberAt(holder, path[depth] as string);

  const name = path.at(-1) as string;
  const value = memberAt(holder, name);
  if (value === undefined) return undefined;

  if (Array.isArray(holder)) holder.splice(Number(name), 1);
  else delete (holder as Row)[name];
  return value;
}

/**
 * Stores a value at a path, and makes the objects on the way that are absent or null. It throws a value error
 * rather than replace any other value, unless `mayReplace` allows that for the value at the path itself.
 */
export function putValue(row: Row, path: Path, value: Value, mayReplace: (old: Value) => boolean): void {
  let holder: Holder = row;

  for (let depth = 0; depth < path.length - 1; depth++) {
    const inner: Value = memberAt(holder, path[depth] as string) ?? {};
    if (!isRecord(inner) && !Array.isArray(inner)) {
      const problem = `it holds ${describeValue(inner)}, so "${path.join(".")}" cannot be put inside it`;
      throw valueError(`${problem}; choose another path`, path.slice(0, depth + 1).join("."));
    }
    store(holder, path, depth, inner);
    holder = inner;
  }

  const old = memberAt(holder, path.at(-1) as string);
  if (old !== undefined && !mayReplace(old)) {
    throw valueError("a rename would replace this value; drop it, or choose another name", path.join("."));
  }
  store(holder, path, path.length - 1, value);
}

function store(holder: Holder, path: Path, depth: number, value: Value): void {
  const name = path[depth] as string;
  if (!Array.isArray(holder)) {
    setKey(holder, name, value);
    return;
  }

  const index = listIndex(name);
  if (index === undefined || index > holder.length) {
    const problem = `it is a list of ${holder.length} elements, which has no place "${name}"`;
    throw valueError(`${problem}; choose another path`, path.slice(0, depth).join("."));
  }
  holder[index] = value;
}

/** True for an object that holds nothing but other such objects. */
export function isHollow(value: Value): boolean {
  return isRecord(value) && Object.values(value).every(isHollow);
}
