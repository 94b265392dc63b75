import { create, fromBinary } from "@bufbuild/protobuf";
import {
  DeletePointsSchema,
  UpdateBatchPointsSchema,
  UpdatePointVectorsSchema,
  UpsertPointsSchema,
} from "@qdrant/js-client-grpc";
import fc from "fast-check";
import { expect, it } from "vitest";
import {
  officialId,
  officialPayload,
  officialPoint,
  point,
  RUNS,
} from "../../../test/qdrant/arbitrary-points.ts";
import { encodePoint } from "../src/encode-point.ts";
import { ProtoWriter } from "../src/proto-writer.ts";

const selector = (points) => ({
  pointsSelectorOneOf: { case: "points", value: { ids: points.map(({ id }) => officialId(id)) } },
});
const setPayload = (each) => ({
  operation: {
    case: "setPayload",
    value: { payload: officialPayload(each.payload), pointsSelector: selector([each]) },
  },
});

it.each([
  ["upsert", UpsertPointsSchema, (points) => ({ points: points.map((each) => officialPoint(each)) })],
  [
    "update_vectors",
    UpdatePointVectorsSchema,
    (points) => ({ points: points.map((each) => officialPoint(each)) }),
  ],
  ["set_payload", UpdateBatchPointsSchema, (points) => ({ operations: points.map(setPayload) })],
  ["delete", DeletePointsSchema, (points) => ({ points: selector(points) })],
])("encodes what the official schema decodes for %s", (operation, schema, official) => {
  const out = new ProtoWriter();

  fc.assert(
    fc.property(fc.array(point, { minLength: 1, maxLength: 3 }), (points) => {
      const bytes = Buffer.concat(
        points.map((each) => Buffer.from(encodePoint(out, each, operation, undefined))),
      );
      expect(fromBinary(schema, bytes)).toEqual(create(schema, official(points)));
    }),
    RUNS,
  );
});

it("encodes a point that outgrows the buffer, after one that failed halfway", () => {
  const out = new ProtoWriter();
  const large = { id: 1, vectors: [], payload: { a: { b: ["é".repeat(1_500_000), "x".repeat(2_200_000)] } } };

  expect(() =>
    encodePoint(out, { id: 0, vectors: [], payload: { n: 2n ** 63n } }, "upsert", undefined),
  ).toThrow(/over HTTP/);
  expect(fromBinary(UpsertPointsSchema, encodePoint(out, large, "upsert", undefined))).toEqual(
    create(UpsertPointsSchema, { points: [officialPoint(large)] }),
  );
});
