// Tells, from its outline, whether a JSON object is one row or holds a whole table.
import type { Outline } from "./outline.ts";
import { POINT_KEYS } from "./point-keys.ts";

const ID_KEYS = ["id", "ids", "_id"];

/** Keys under which APIs and tools put a list of rows. */
const WRAPPER_KEYS = [
  "result",
  "points",
  "data",
  "rows",
  "records",
  "items",
  "results",
  "documents",
  "vectors",
];

function isScalar(kind: Outline["kind"]): boolean {
  return kind !== "object" && kind !== "list";
}

function holdsOnly({ holds }: Outline, kind: Outline["kind"]): boolean {
  return holds.has(kind) && [...holds].every((each) => each === kind || each === "null");
}

function isVector(value: Outline): boolean {
  return value.kind === "list" && value.size > 1 && holdsOnly(value, "number");
}

/** A list of ids beside other lists of its length, as Chroma's `get` and Qdrant's batches have. */
export function isColumnTable({ members }: Outline): boolean {
  const ids = ID_KEYS.map((key) => members.get(key)).find((member) => member !== undefined);
  if (ids?.kind !== "list" || ![...ids.holds].every(isScalar)) return false;

  const isColumn = (member: Outline): boolean =>
    member.kind === "list"
      ? member.size === ids.size
      : member.size > 0 && [...member.members.values()].every(isColumn);
  return [...members.values()].some((member) => member !== ids && isColumn(member));
}

/** Such a table with a list of vectors for each id, which no single row is likely to look like. */
export function isVectorTable(object: Outline): boolean {
  const vectors = ["embeddings", "vectors", "embedding", "vector"].map((key) => object.members.get(key));
  return (
    isColumnTable(object) && vectors.some((member) => member?.kind === "list" && member.holds.has("list"))
  );
}

/** What to tell the user if the object seems to hold a table; undefined if it is a row. */
export function describeTable(object: Outline): string | undefined {
  const { members } = object;
  const isPoint = [...members.keys()].every((key) => POINT_KEYS.includes(key));
  if (
    isPoint &&
    (members.has("vector") || members.has("payload")) &&
    isScalar(members.get("id")?.kind ?? "null")
  )
    return undefined;

  const hasOwnId = ["id", "_id"].some((key) => isScalar(members.get(key)?.kind ?? "list"));
  const hasOwnVector = [...members].some(
    ([key, member]) => /vector|embedding/i.test(key) && isVector(member),
  );
  return hasOwnId || hasOwnVector ? tableInsideRow(object) : findTable(object, []);
}

/** An answer of an API has an id too, so an object with an id is a table only if it holds several vectors. */
function tableInsideRow({ members }: Outline): string | undefined {
  if (members.has("columns") && members.has("data")) return PANDAS_ADVICE;

  for (const [key, member] of members) {
    const itemMembers = [...(member.first?.members ?? [])];
    const hasVectors = itemMembers.some(
      ([name, value]) => /vector|embedding|values/i.test(name) && isVector(value),
    );
    if (member.size > 1 && hasVectors && WRAPPER_KEYS.includes(key)) return listAdvice([key]);
  }

  const given = members.get("embeddings");
  const vectors = given?.kind === "object" ? [...given.members.values()][0] : given;
  const hasTexts = [...members.values()].some(
    (member) => member.kind === "list" && holdsOnly(member, "text") && member.size === vectors?.size,
  );
  return vectors && vectors.size > 1 && holdsOnly(vectors, "list") && hasTexts
    ? columnsAdvice([])
    : undefined;
}

function findTable(object: Outline, path: string[]): string | undefined {
  const members = [...object.members];
  const lists = members.filter(([, member]) => member.kind === "list");
  if (isColumnTable(object)) return columnsAdvice(path);
  if (object.members.has("columns") && object.members.has("data")) return PANDAS_ADVICE;

  const isWrapper = (key: string) => WRAPPER_KEYS.includes(key) || members.length === 1;
  const [rowsKey] = lists
    .filter(([key, list]) =>
      holdsOnly(list, "object") ? list.size > 1 || isWrapper(key) || isRow(list.first) : false,
    )
    .sort(([, left], [, right]) => right.size - left.size)
    .map(([key]) => key);
  const areParallel =
    lists.length > 1 && lists.every(([, list]) => list.size > 1 && list.size === lists[0]?.[1].size);
  if (rowsKey !== undefined && !areParallel) return listAdvice([...path, rowsKey]);

  const areVectors = members.length > 1 && members.every(([, member]) => isVector(member));
  if (areVectors) return `${keyedAdvice(path)}, or json_layout=columns if each list is a column`;
  if (areParallel || lists.some(([, list]) => holdsOnly(list, "list"))) return columnsAdvice(path);
  if (members.length === 1 && lists.some(([, list]) => list.size > 1 && !isVector(list)))
    return columnsAdvice(path);

  const emptyKey = lists.find(([key, list]) => list.size === 0 && WRAPPER_KEYS.includes(key))?.[0];
  if (emptyKey !== undefined) return listAdvice([...path, emptyKey]);

  const objects = members.filter(([, member]) => member.kind === "object");
  const shapes = new Set(objects.map(([, member]) => [...member.members.keys()].join()));
  const areRows = objects.length === members.length && objects.every(([, member]) => isRow(member));
  if (areRows && path.length > 0 && objects.length > 0) return keyedAdvice(path);
  if (
    objects.length > 1 &&
    objects.length === members.length &&
    (shapes.size === 1 || areRows || objects.length > 8)
  )
    return `${keyedAdvice(path)}; if its keys are columns, save it as a list of rows (in pandas, orient="records")`;

  return objects
    .map(([key, member]) => findTable(member, [...path, key]))
    .find((advice) => advice !== undefined);
}

function isRow(value: Outline | undefined): boolean {
  return [...(value?.members ?? [])].some(([key, member]) => ID_KEYS.includes(key) || isVector(member));
}

const PANDAS_ADVICE =
  'it is one object with the names of columns apart from the data; save it as a list of rows (in pandas, orient="records")';

function pathOption(path: readonly string[]): string {
  return `json_path=${path.map((key) => (/^[^.`]+$/.test(key) ? key : `\`${key.replaceAll("`", "``")}\``)).join(".")}`;
}

function layoutOptions(path: readonly string[], layout: string): string {
  return `${path.length > 0 ? `${pathOption(path)} and ` : ""}json_layout=${layout}`;
}

function listAdvice(path: readonly string[]): string {
  return `it is one object around a list of rows; set ${pathOption(path)}`;
}

function columnsAdvice(path: readonly string[]): string {
  return `it is one object with lists that may be the columns of a table; set ${layoutOptions(path, "columns")}`;
}

function keyedAdvice(path: readonly string[]): string {
  return `it is one object that may hold rows under their ids; set ${layoutOptions(path, "keyed")}`;
}
