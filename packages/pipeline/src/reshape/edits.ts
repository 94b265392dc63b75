import { type ColumnPath, type Json, resolvePath, stringifyJson } from "@vecferry/core";
import type { Reshaping } from "./reshaping.ts";

/** One step of a reshaping, with its paths as the user wrote them. */
export type Edit =
  | { op: "rename"; path: ColumnPath; to: ColumnPath }
  | { op: "drop"; path: ColumnPath }
  | { op: "set"; path: ColumnPath; value: Json };

export type Path = readonly string[];

export function isInside(inner: Path, outer: Path): boolean {
  return inner.length > outer.length && outer.every((name, depth) => inner[depth] === name);
}

export function pathText(path: ColumnPath): string {
  return typeof path === "string" ? path : path.join(".");
}

/**
 * The steps in the order in which they run: drops, renames in their given order, then sets. A drop waits for the
 * renames if it names something inside a new path, or something that a rename takes a key out of.
 */
export function orderEdits({ rename = [], drop = [], set = [] }: Reshaping): Edit[] {
  const waits = (path: ColumnPath) =>
    rename.some(
      ({ from, to }) =>
        isInside(resolvePath(path), resolvePath(to)) || isInside(resolvePath(from), resolvePath(path)),
    );
  const drops = (late: boolean) =>
    drop.filter((path) => waits(path) === late).map((path): Edit => ({ op: "drop", path }));

  return [
    ...drops(false),
    ...rename.map(({ from, to }): Edit => ({ op: "rename", path: from, to })),
    ...drops(true),
    ...set.map(({ path, value }): Edit => ({ op: "set", path, value })),
  ];
}

export function describeEdit(edit: Edit): string {
  const start = `${edit.op} ${pathText(edit.path)}`;
  if (edit.op === "drop") return start;
  return `${start} to ${edit.op === "rename" ? pathText(edit.to) : stringifyJson(edit.value)}`;
}
