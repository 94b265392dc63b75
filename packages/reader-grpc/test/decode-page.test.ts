import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { ScrollResponseSchema } from "@qdrant/js-client-grpc";
import { parseJson, stringifyJson } from "@vecferry/core";
import fc from "fast-check";
import { expect, it } from "vitest";
import {
  damage,
  newVector,
  officialId,
  officialPoint,
  oldVector,
  point,
  pointId,
  RUNS,
} from "../../../test/qdrant/arbitrary-points.ts";
import { decodeNextOffset, decodePoints } from "../src/decode-page.ts";

const points = fc.array(point, { minLength: 1, maxLength: 3 });

function page(list, encode, next) {
  const message = {
    result: list.map((each) => officialPoint(each, encode)),
    nextPageOffset: next === undefined ? undefined : officialId(next),
    time: 0.5,
  };
  return Buffer.from(toBinary(ScrollResponseSchema, create(ScrollResponseSchema, message)));
}

it.each([newVector, oldVector])("decodes what the official schema encodes with %o", (encode) => {
  fc.assert(
    fc.property(points, fc.option(pointId, { nil: undefined }), (list, next) => {
      const bytes = page(list, encode, next);
      expect(decodePoints(bytes)).toEqual(list);
      expect(decodeNextOffset(bytes)).toEqual(next);
    }),
    RUNS,
  );
});

const attempt = (decode) => {
  try {
    return decode();
  } catch {
    return undefined;
  }
};

/** A page of one point whose vector's floats each have a tag, with a field of another number before float `gap`. */
function taggedPage(floats, gap) {
  const writer = new BinaryWriter();
  const open = (field) => writer.tag(field, WireType.LengthDelimited).fork();

  open(2);
  open(1).tag(1, WireType.Varint).uint64(7).join();
  open(4);
  open(1);
  for (const [index, value] of floats.entries()) {
    if (index === gap) writer.tag(9, WireType.Bit32).float(1);
    writer.tag(1, WireType.Bit32).float(value);
  }
  return Buffer.from(writer.join().join().join().finish());
}

const someFloats = fc.float32Array({ minLength: 1, maxLength: 40, size: "max" });

it("decodes floats that each have a tag, as Qdrant 1.16 sends them", () => {
  fc.assert(
    fc.property(someFloats, fc.nat(60), (floats, gap) => {
      expect(decodePoints(taggedPage(floats, gap))).toEqual([
        { id: 7, payload: {}, vectors: [["", floats]] },
      ]);
    }),
    RUNS,
  );
});

it("finds the floats that the official decoder finds in a damaged run of tagged ones", () => {
  let compared = 0;

  fc.assert(
    fc.property(someFloats, damage, (floats, spoil) => {
      const bytes = spoil(taggedPage(floats));
      const ours = attempt(() => decodePoints(bytes)[0].vectors[0][1]);
      const theirs = attempt(
        () => fromBinary(ScrollResponseSchema, bytes).result[0].vectors.vectorsOptions.value,
      );
      if (!(ours instanceof Float32Array) || !theirs?.data) return;

      compared++;
      expect([...ours]).toEqual(theirs.data);
    }),
    RUNS,
  );
  expect(compared).toBeGreaterThan(0);
});

const payloadTexts = (bytes) =>
  decodePoints(bytes, true).map(({ payloadJson }) =>
    new TextDecoder("utf-8", { fatal: true }).decode(payloadJson),
  );

it("writes payloads as the JSON that their objects would give", () => {
  fc.assert(
    fc.property(points, (list) => {
      expect(payloadTexts(page(list, newVector))).toEqual(list.map(({ payload }) => stringifyJson(payload)));
    }),
    RUNS,
  );
});

it("writes valid JSON of the same values, or refuses, when a page is damaged", () => {
  let compared = 0;

  fc.assert(
    fc.property(points, damage, (list, spoil) => {
      const bytes = spoil(
        page(
          list.map((each) => ({ ...each, vectors: [] })),
          newVector,
        ),
      );
      const expected = attempt(() =>
        decodePoints(bytes).map(({ payload }) => parseJson(stringifyJson(payload))),
      );
      if (!expected) {
        for (const text of attempt(() => payloadTexts(bytes)) ?? []) JSON.parse(text);
        return;
      }

      compared++;
      expect(payloadTexts(bytes).map((text) => parseJson(text))).toEqual(expected);
    }),
    RUNS,
  );
  expect(compared).toBeGreaterThan(0);
});

it("never takes a cut or damaged page for other points than the official decoder finds", () => {
  let refused = 0;

  fc.assert(
    fc.property(points, damage, (list, spoil) => {
      const whole = page(list, newVector, 5);
      const bytes = spoil(whole);
      const [ours, theirs] = [
        attempt(() => decodePoints(bytes)),
        attempt(() => fromBinary(ScrollResponseSchema, bytes)),
      ];

      if (!ours) refused++;
      else if (theirs)
        expect(ours.map(({ id }) => String(id))).toEqual(
          theirs.result.map(({ id }) => String(id.pointIdOptions.value)),
        );
      else expect(bytes.length, "a cut inside a field must throw").toBe(whole.length);
    }),
    RUNS,
  );
  expect(refused).toBeGreaterThan(0);
});
