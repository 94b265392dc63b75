import { createHash } from "node:crypto";
import type { NoticeHandler, NoticeReport } from "../../contract/notice.ts";
import { CONTENT_KEY } from "../../contract/row-key.ts";
import type { Expectation } from "../../contract/sink.ts";
import { findDifference } from "../../values/find-difference.ts";
import { stringifyJson } from "../../values/stringify-json.ts";
import { isRecord, type Row, type Value } from "../../values/value.ts";
import { type CollectionDescription, type VectorSpec, vectorSpecs } from "../collection.ts";
import { type Point, sumOfSquares, type Vector, vectorsByName, vectorValue } from "../point.ts";
import type { JobState } from "./job-state.ts";
import { type Mapping, resolveMapping } from "./mapping/mapping.ts";
import { type MappingOptions, mappingOptions, parseMappingOptions } from "./mapping/mapping-options.ts";
import { createRowToPoint, type RowToPoint } from "./mapping/row-to-point.ts";
import { writeNotices } from "./notices.ts";
import { createPointRules, rulesBeforeCreation } from "./point-rules.ts";
import { rowFacts } from "./row-mapper.ts";
import { type Writer, writerForJob } from "./writer.ts";

/** Qdrant's parser moves a double by up to two units in the last place, and a read may parse it again. */
const DOUBLE_DRIFT = 4 * Number.EPSILON;
/** For a vector of length 1, which Qdrant scales in float32 and leaves alone when it is nearly there. */
const COSINE_ERROR = 1e-5;

const DOUBLE_MOVED = writeNotices.payload_double_moved(
  "Qdrant's parser moved payload doubles in their last digits, which verify allows for. Write a decimal or text where every digit counts.",
);

/** Compares rows with the points that they became, allowing for just what Qdrant changes. */
export function createExpectation(
  unguessed: Writer,
  state: Pick<JobState, "input" | "guess" | "create">,
  target: CollectionDescription,
  notices: { onChange?: NoticeHandler; onAllowance?: NoticeHandler },
): Expectation {
  const writer = writerForJob(unguessed, state);
  const { options } = writer;
  const specs = vectorSpecs(target.config);
  const context = { ...rowFacts(unguessed, state), rules: createPointRules(target) };

  const asStored = parseMappingOptions({ point_shape: true });
  const readStored = createRowToPoint(resolveMapping({ options: asStored }), asStored, "");
  const storedContext = { rules: rulesBeforeCreation(target) };

  let mapping: Mapping = resolveMapping(writer, state.input);
  let toPoint: RowToPoint | undefined;

  const toRow = ({ id, vectors, payload, shardKey }: Point): Row => ({
    ...(mapping.id.length > 0 && { id }),
    vector: vectorsByName(vectors, vectorValue),
    payload,
    ...(shardKey !== undefined && !options.shard_key_selector && { shard_key: shardKey }),
  });

  const sameFloat = (expected: number, actual: number, [part, name = ""]: readonly string[]) => {
    const error = Math.abs(expected - actual);
    if (part === "payload") {
      const drifted = error <= Math.max(Math.abs(expected) * DOUBLE_DRIFT, 2 * Number.MIN_VALUE);
      if (drifted) notices.onAllowance?.(DOUBLE_MOVED);
      return drifted;
    }

    const { datatype, distance } = specs.get(name)?.params ?? {};
    const rounding = datatype === "float16" ? Math.max(Math.abs(expected) * 2 ** -11, 2 ** -25) : 0;
    return (
      error <=
      rounding +
        (distance === "Cosine" && datatype !== "uint8" ? Math.abs(expected) * COSINE_ERROR + 1e-38 : 0)
    );
  };

  return {
    expected(input) {
      if (!toPoint) {
        mapping = resolveMapping(writer, state.input, input);
        toPoint = createRowToPoint(mapping, options, "");
      }

      const changes: NoticeReport[] = [];
      const point = toPoint(input, 0, { ...context, changes });
      for (const change of changes) notices.onChange?.(change);

      return toRow({
        ...point,
        vectors: point.vectors.map(([name, vector]) => [name, asStoredBy(specs.get(name), vector)]),
      });
    },
    actual: (stored) => toRow(readStored(stored, 0, storedContext)),
    key(row) {
      if (row.id === undefined) return contentKey(row);
      return row.shard_key === undefined
        ? String(row.id)
        : `${row.id} (shard key ${stringifyJson(row.shard_key)})`;
    },
    get unique() {
      return mapping.id.length > 0;
    },
    storesAsGiven: state.input.fromCollection === true && mapping.pointShape && keepsPoints(options),
    difference: (expected, actual) => findDifference(expected, actual, { sameFloat }),
  };
}

/** Whether the options leave every part of a point where it is, and as it is. */
function keepsPoints(options: MappingOptions): boolean {
  const harmless = ["point_shape", "guess_mapping", "operation", "nan_as_null", "decimal_as", "id_mode"];
  const names = Object.keys(mappingOptions) as (keyof MappingOptions)[];
  return (
    options.id_mode !== "hash" &&
    names.every((name) => harmless.includes(name) || options[name] === undefined)
  );
}

function asStoredBy(spec: VectorSpec | undefined, vector: Vector): Vector {
  if ("indices" in vector) {
    const order = Array.from(vector.indices.keys()).sort(
      (left, right) => (vector.indices[left] as number) - (vector.indices[right] as number),
    );
    return {
      indices: Uint32Array.from(order, (at) => vector.indices[at] as number),
      values: Float32Array.from(order, (at) => vector.values[at] as number),
    };
  }

  if (spec?.params.distance !== "Cosine" || spec.params.datatype === "uint8") return vector;
  return Array.isArray(vector) ? vector.map(normalise) : normalise(vector);
}

function normalise(floats: Float32Array): Float32Array {
  const squares = sumOfSquares(floats);
  const length = Math.sqrt(squares);
  return squares < 2 ** -23 ? floats : floats.map((value) => value / length);
}

/** Without ids, points pair up by what Qdrant never changes: all of the payload but its floats, and signs. */
function contentKey({ payload = null, vector }: Row): string {
  const outline = (value: Value): unknown => {
    if (value instanceof Float32Array)
      return Array.from(value.subarray(0, 64), (item) => +(item < 0 || Object.is(item, -0))).join("");
    if (Array.isArray(value)) return value.map(outline);
    if (isRecord(value))
      return Object.keys(value)
        .sort()
        .map((key) => [key, outline(value[key] as Value)]);
    return typeof value === "object" || (typeof value === "number" && !Number.isSafeInteger(value))
      ? null
      : String(value);
  };

  const digest = createHash("sha1")
    .update(JSON.stringify([outline(payload), outline(vector ?? null)]))
    .digest("hex");
  return CONTENT_KEY + digest;
}
