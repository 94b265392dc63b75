import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { ScrollResponseSchema } from "@qdrant/js-client-grpc";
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

it("decodes floats that each have a tag, as Qdrant 1.16 sends them", () => {
  const writer = new BinaryWriter();
  const open = (field) => writer.tag(field, WireType.LengthDelimited).fork();

  open(2);
  open(1).tag(1, WireType.Varint).uint64(7).join();
  open(4);
  open(1);
  for (const value of [1, -0, 0.1]) writer.tag(1, WireType.Bit32).float(value);

  const bytes = Buffer.from(writer.join().join().join().finish());
  expect(decodePoints(bytes)).toEqual([
    { id: 7, payload: {}, vectors: [["", new Float32Array([1, -0, 0.1])]] },
  ]);
});

it("never takes a cut or damaged page for other points than the official decoder finds", () => {
  const attempt = (decode) => {
    try {
      return decode();
    } catch {
      return undefined;
    }
  };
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
