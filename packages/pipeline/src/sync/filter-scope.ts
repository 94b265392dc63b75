// Filters name the source's columns, and the target may hold those elsewhere: `tenant` in a file is `payload.tenant`
// in a collection. To tell which of the target's rows are within the filters, sync must find each tested value there.
import {
  type ColumnPath,
  compileFilters,
  type Filter,
  fieldKind,
  filterColumns,
  findDifference,
  hasRest,
  type Row,
  resolvePath,
  valueAt,
} from "@vecferry/core";
import { DataType, type Schema } from "apache-arrow";
import { isInside, orderEdits, type Path } from "../reshape/edits.ts";
import type { SyncSettings } from "./options.ts";

/**
 * Tests a row in the form that the sink's expectation gives it. The answer is undefined if the row has values in two
 * places that could both be the tested one, and only one of them meets the filters.
 */
export type Scope = (row: Row) => boolean | undefined;

export interface ScopeEvidence {
  source: Schema;
  target: Schema;
  /** Some rows as the sink gets them, each with the row that the target should then hold. */
  examples: readonly { input: Row; expected: Row }[];
}

/**
 * The filters in the target's terms, or undefined if the target lacks a value that they test. It is a guess, so the
 * caller must check that every source row, which met the filters, is within it too.
 */
export function findScope(settings: SyncSettings, evidence: ScopeEvidence): Scope | undefined {
  const { filters = [], transform } = settings;
  if (filters.length === 0) return () => true;
  if (transform && evidence.examples.length === 0) return undefined;

  const likeliest = new Map<ColumnPath, Path>();
  const rivals: [ColumnPath, Path][] = [];
  for (const column of filterColumns(filters)) {
    const reshaped = afterReshaping(resolvePath(column, evidence.source), settings, evidence.source);
    const [place, ...others] = reshaped ? placesInTarget(reshaped, evidence) : [];
    if (!place) return undefined;
    likeliest.set(column, place);
    for (const other of others) rivals.push([column, other]);
  }

  const compile = (places: Map<ColumnPath, Path>) =>
    compileFilters(
      filters.map((filter) => moveFilter(filter, places)),
      evidence.target,
    );
  const test = compile(likeliest);
  const rivalTests = rivals.map(([column, place]) => ({
    place,
    test: compile(new Map(likeliest).set(column, place)),
  }));

  const scope: Scope = (row) => {
    const isWithin = test(row);
    const isDisputed = rivalTests.some(
      (rival) => valueAt(row, rival.place) !== undefined && rival.test(row) !== isWithin,
    );
    return isDisputed ? undefined : isWithin;
  };
  return evidence.examples.every(({ expected }) => test(expected)) ? scope : undefined;
}

function moveFilter(filter: Filter, places: ReadonlyMap<ColumnPath, Path>): Filter {
  if ("column" in filter) return { ...filter, column: places.get(filter.column) as Path };
  return "filter" in filter
    ? { ...filter, filter: moveFilter(filter.filter, places) }
    : { ...filter, filters: filter.filters.map((each) => moveFilter(each, places)) };
}

const covers = (outer: Path, inner: Path) => isInside([...inner, ""], outer);

/** Where a source's value is in the rows that the sink gets. It is undefined if they no longer have it. */
function afterReshaping(start: Path, settings: SyncSettings, source: Schema): Path | undefined {
  if (settings.columns?.some((column) => covers(resolvePath(column, source), start)) === false)
    return undefined;

  let path = start;
  for (const edit of orderEdits(settings)) {
    const edited = resolvePath(edit.path, source);
    if (edit.op === "rename" && covers(edited, path))
      path = [...resolvePath(edit.to), ...path.slice(edited.length)];
    else if (covers(edit.op === "rename" ? resolvePath(edit.to) : edited, path)) return undefined;
  }
  return path;
}

/**
 * The places that the examples leave possible, the likeliest first. A sink keeps a column under its name, puts it inside
 * an open column such as a payload, or unpacks such a column.
 */
function placesInTarget(path: Path, { target, examples }: ScopeEvidence): Path[] {
  const containers = target.fields.filter(
    (field) => fieldKind(field) === "json" || DataType.isStruct(field.type),
  );
  const openFirst = containers.toSorted(
    (left, right) => +DataType.isStruct(left.type) - +DataType.isStruct(right.type),
  );
  // With no example to show it, only a payload is taken to be unpacked. Otherwise `doc.id` would pass for `id`.
  const [column = "", ...keys] = path;
  const isShown = examples.some(({ input }) => (valueAt(input, path) ?? null) !== null);
  const unpacked = isShown || (column === "payload" && !target.names.includes(column)) ? [keys] : [];
  const candidates = [path, ...openFirst.map(({ name }) => [name, ...path]), ...unpacked].filter(
    ([name]) => name !== undefined && (hasRest(target) || target.names.includes(name)),
  );

  const agrees = (candidate: Path) =>
    examples.every(({ input, expected }) => {
      const loosely = { absentIsNull: true, wholeIsInteger: true };
      return findDifference(valueAt(input, path), valueAt(expected, candidate), loosely) === undefined;
    });
  return candidates.filter(agrees);
}
