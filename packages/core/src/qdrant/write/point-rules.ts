import type { NoticeReport } from "../../contract/notice.ts";
import { valueError } from "../../values/value-error.ts";
import {
  type CollectionDescription,
  section,
  strictLimits,
  type VectorSpec,
  vectorSpecs,
} from "../collection.ts";
import { type Vector, vectorKind } from "../point.ts";
import type { PointRules } from "./mapping/row-to-vectors.ts";
import { valueCheck } from "./vector-values.ts";

const KIND_NAMES = { dense: "a dense vector", sparse: "a sparse vector", multi: "a multivector" };
/** Qdrant takes a multivector of fewer floats than this. */
const MAX_MULTI_FLOATS = 1024 * 1024;

export function vectorLabel(name: string): string {
  return name === "" ? "unnamed vector" : `vector "${name}"`;
}

/**
 * Checks vectors against a collection before they are sent. Qdrant applies a random part of a batch that holds
 * a bad one, says nothing with `wait=false`, and clamps what its datatype cannot hold.
 */
export function createPointRules(description: CollectionDescription): PointRules {
  const specs = vectorSpecs(description.config);
  const strict = strictLimits(description);

  const checks = new Map(
    [...specs].map(([name, spec]) => {
      const { max_length = Infinity } = section(section(strict, "sparse_config"), name);
      const { max_vectors = Infinity } = section(section(strict, "multivector_config"), name);
      return [name, vectorCheck(name, spec, Number(spec.kind === "sparse" ? max_length : max_vectors))];
    }),
  );

  return {
    hasVectors: specs.size > 0,
    kindOf: (name) => specs.get(name)?.kind,
    storesBytes: (name) => specs.get(name)?.params.datatype === "uint8",
    checkVector(name, vector) {
      const check = checks.get(name);
      if (check) return check(vector);

      const known = [...specs.keys()].map(vectorLabel).join(", ") || "none";
      throw valueError(
        `the collection has no ${vectorLabel(name)} (it has: ${known}); name one with vector_name, vector_names or rename_vectors`,
      );
    },
  };
}

/** The rules for the rows that are to show what collection to create. `planned` is what is settled without them. */
export function rulesBeforeCreation(planned: CollectionDescription): PointRules {
  const { storesBytes } = createPointRules(planned);
  return { hasVectors: false, kindOf: () => undefined, storesBytes, checkVector: () => undefined };
}

function vectorCheck(
  name: string,
  { kind, params }: VectorSpec,
  maxLength: number,
): (vector: Vector) => NoticeReport | undefined {
  const size = Number(params.size);
  const checkValues = valueCheck(name, params);

  const checkRow = (floats: Float32Array) => {
    if (floats.length !== size)
      throw valueError(
        `the collection's ${vectorLabel(name)} has ${size} dimensions, but this has ${floats.length}`,
      );
    return checkValues?.(floats);
  };
  const checkLength = (length: number, unit: string) => {
    if (length > maxLength)
      throw valueError(
        `the vector has ${length} ${unit}, and the collection's strict mode allows ${maxLength}`,
      );
  };

  return (vector) => {
    if (vectorKind(vector) !== kind) {
      throw valueError(
        `the collection's ${vectorLabel(name)} is ${KIND_NAMES[kind]}, but this is ${KIND_NAMES[vectorKind(vector)]}`,
      );
    }

    if (vector instanceof Float32Array) return checkRow(vector);
    if (!Array.isArray(vector)) {
      checkLength(vector.indices.length, "indices");
      return undefined;
    }

    checkLength(vector.length, "rows");
    if (vector.length * size >= MAX_MULTI_FLOATS)
      throw valueError(`Qdrant takes multivectors of under ${MAX_MULTI_FLOATS} floats`);
    return vector.map(checkRow).find(Boolean);
  };
}
