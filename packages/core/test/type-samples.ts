import * as arrow from "apache-arrow";
import { Field, TimeUnit } from "apache-arrow";
import {
  float,
  fromSparkSchema,
  listOf,
  mapOf,
  type SparkType,
  textField,
  type Value,
} from "../src/index.ts";

export interface TypeSample {
  name: string;
  field: Field;
  /** The Spark type that the field maps to. */
  spark: SparkType;
  /** At the type's extremes, in the form in which they are read. */
  values: Value[];
  /** The values as a payload holds them. */
  payload: string;
  /** What the type cannot hold exactly. */
  refused: unknown[];
}

type Facts = [values: Value[], payload: string, refused: unknown[]];

function spark(type: SparkType, ...[values, payload, refused]: Facts): TypeSample {
  const [field] = fromSparkSchema({ type: "struct", fields: [{ name: "value", type }] }).fields as [Field];
  return {
    name: `Spark ${typeof type === "string" ? type : field.type}`,
    field,
    spark: type,
    values,
    payload,
    refused,
  };
}

function only(
  type: arrow.DataType | Field,
  spark: SparkType,
  ...[values, payload, refused]: Facts
): TypeSample {
  const field = Field.isField(type) ? type : new Field("value", type, true);
  return {
    name: `Arrow ${[field.type, ...field.metadata.values()].join(" ")}`,
    field,
    spark,
    values,
    payload,
    refused,
  };
}

/** Text that a payload holds as it is. */
const texts = (values: string[], refused: unknown[]): Facts => [values, JSON.stringify(values), refused];
const array = (elementType: SparkType): SparkType => ({ type: "array", elementType, containsNull: true });
const map = (keyType: SparkType, valueType: SparkType): SparkType => ({
  type: "map",
  keyType,
  valueType,
  valueContainsNull: true,
});
const struct = (members: [string, SparkType][]): SparkType => ({
  type: "struct",
  fields: members.map(([name, type]) => ({ name, type, nullable: true, metadata: {} })),
});
const item = (type: arrow.DataType) => new Field("item", type, true);

const TEXT = texts(
  ["", "007", "\0\uFFFD\uFEFF", "\uFEFFnaïve 😀 and longer than twelve bytes"],
  [1, "\ud83d"],
);
const BYTES: Facts = [[new Uint8Array(0), Uint8Array.of(0, 255, 128)], '["","AP+A"]', [1, "not base64", [1]]];
const FLOATS: Facts = [
  [Float32Array.of(0.5, -0), [float(1), null]],
  "[[0.5,-0.0],[1.0,null]]",
  [1, ["1", "2"], [1e39, 0]],
];

export const TYPE_SAMPLES: TypeSample[] = [
  spark("void", [null], "[null]", [0]),
  spark("boolean", [true, false], "[true,false]", [0, "true"]),
  spark("byte", [-128, 127], "[-128,127]", [128, -129, 1.5, "007", true]),
  spark("short", [-32768, 32767], "[-32768,32767]", [32768]),
  spark("integer", [-(2 ** 31), 2 ** 31 - 1], "[-2147483648,2147483647]", [2 ** 31, Number.NaN]),
  spark(
    "long",
    [-(2n ** 63n), 2n ** 63n - 1n, 2 ** 53 - 1],
    "[-9223372036854775808,9223372036854775807,9007199254740991]",
    [2n ** 63n, 2 ** 53],
  ),
  spark(
    "float",
    [float(1), float(-0), 2 ** -149, -Math.fround(3.4028235e38)],
    "[1.0,-0.0,1.401298464324817e-45,-3.4028234663852886e+38]",
    [1e39, 2 ** 24 + 1, "1"],
  ),
  spark(
    "double",
    [float(1), 2 ** 53, Number.MIN_VALUE, Number.MAX_VALUE],
    "[1.0,9007199254740992.0,5e-324,1.7976931348623157e+308]",
    [2n ** 53n + 1n, 10n ** 400n],
  ),
  spark(
    "decimal(38,0)",
    ...texts(["9".repeat(38), `-${"9".repeat(38)}`, "0"], [10n ** 38n, "0.5", Object.create(null)]),
  ),
  spark("decimal(5,3)", ...texts(["-99.999", "0.001", "1.500"], ["100", 0.0001, "", Number.NaN])),
  spark("decimal(50,0)", ...texts(["9".repeat(50)], [10n ** 50n])),
  spark("string", ...TEXT),
  spark("varchar(40)", ...TEXT),
  spark("char(40)", ...TEXT),
  spark("binary", ...BYTES),
  spark(
    "date",
    ...texts(
      ["0001-01-01", "1969-12-31", "2024-02-29", "9999-12-31", "+010000-01-01"],
      ["2023-02-29", "2024-01-01T00:00:01Z", 19000],
    ),
  ),
  spark(
    "timestamp",
    ...texts(
      [
        "0001-01-01T00:00:00Z",
        "1969-12-31T23:59:59.999999Z",
        "9999-12-31T23:59:59.999999Z",
        "2024-03-05T10:20:30.120Z",
      ],
      ["2024-03-05T10:20:30.0000001Z", "2024-03-05T24:00:00Z", "05/03/2024", new Date(Number.NaN)],
    ),
  ),
  spark("timestamp_ntz", ...texts(["1969-12-31T23:59:59.000001", "2024-03-05T10:20:30"], [0])),
  spark("time(6)", ...texts(["00:00:00", "23:59:59.999999"], ["24:00:00"])),
  spark(
    "interval year to month",
    ...texts(["P0M", "P178956970Y7M", "P-178956970Y-8M"], ["P178956970Y8M", "P1D", "P"]),
  ),
  spark(
    "interval day to second",
    ...texts(
      ["PT0S", "PT10S", "P106751991DT4H54.775807S", "P-106751991DT-4H-54.775808S"],
      ["P1M", "P106751992D", "PT0.0000001S"],
    ),
  ),
  spark("interval", ...texts(["P1Y-3DT0.000000001S", "PT-2562047H-47M-16.854775808S"], ["PT2562048H"])),
  spark(
    "variant",
    [float(1), 1, "1", [2n ** 64n], { a: null }],
    '[1.0,1,"1",[18446744073709551616],{"a":null}]',
    [
      Number.NaN,
      () => {},
      new Map<unknown, number>([
        [1, 1],
        ["1", 2],
      ]),
    ],
  ),
  spark(array("float"), ...FLOATS),
  spark(array("double"), [Float64Array.of(0.1, 1), new Float64Array(0)], "[[0.1,1.0],[]]", [
    [2n ** 53n + 1n],
  ]),
  spark(array(array("boolean")), [[[true, null], null, []], []], "[[[true,null],null,[]],[]]", [[true]]),
  spark(
    map("long", array("date")),
    [{ "-1": ["2024-01-01"], "9007199254740993": null }, {}],
    '[{"-1":["2024-01-01"],"9007199254740993":null},{}]',
    [{ one: [] }, []],
  ),
  spark(
    map("string", "short"),
    [JSON.parse('{"__proto__":1,"":2,"a.b":null}')],
    '[{"__proto__":1,"":2,"a.b":null}]',
    [new Map([[null, 1]])],
  ),
  spark(map("decimal(3,1)", "boolean"), [{ "1.0": true, "2.5": false }], '[{"1.0":true,"2.5":false}]', [
    { "0.25": true },
  ]),
  spark(
    struct([
      ["constructor", "decimal(3,1)"],
      [
        "inner",
        array(
          struct([
            ["at", "timestamp"],
            ["none", "void"],
          ]),
        ),
      ],
    ]),
    [
      { constructor: "1.0", inner: [{ at: "1970-01-01T00:00:00Z", none: null }, null] },
      { constructor: null, inner: null },
    ],
    '[{"constructor":"1.0","inner":[{"at":"1970-01-01T00:00:00Z","none":null},null]},{"constructor":null,"inner":null}]',
    [{ unknown: 1 }, []],
  ),

  only(new arrow.Uint8(), "short", [0, 255], "[0,255]", [-1, 256]),
  only(new arrow.Uint16(), "integer", [65535], "[65535]", [65536]),
  only(new arrow.Uint32(), "long", [2 ** 32 - 1], "[4294967295]", [2 ** 32]),
  only(new arrow.Uint64(), "decimal(20,0)", [0, 2n ** 64n - 1n], "[0,18446744073709551615]", [-1, 2n ** 64n]),
  only(
    new arrow.Float16(),
    "float",
    [float(65504), 2 ** -24, -0.5],
    "[65504.0,5.960464477539063e-8,-0.5]",
    [65520.5, 2049],
  ),
  only(new arrow.Decimal(2, 76, 256), "string", ...texts([`-${"9".repeat(74)}.99`], [10n ** 74n])),
  only(new arrow.Decimal(0, 40, 128), "string", ...texts([String(2n ** 127n - 1n)], [2n ** 127n])),
  only(new arrow.LargeUtf8(), "string", ...TEXT),
  only(new arrow.LargeBinary(), "binary", ...BYTES),
  only(new arrow.FixedSizeBinary(2), "binary", [Uint8Array.of(0, 255)], '["AP8="]', [Uint8Array.of(1)]),
  only(new arrow.DateMillisecond(), "date", ...texts(["1969-12-31", "9999-12-31"], [new Date(1)])),
  only(
    new arrow.Timestamp(TimeUnit.SECOND, "Europe/Paris"),
    "timestamp",
    ...texts(["1900-01-01T00:00:01Z"], [new Date(1)]),
  ),
  only(
    new arrow.TimestampNanosecond(),
    "timestamp_ntz",
    ...texts(["1677-09-21T00:12:43.145224192", "2262-04-11T23:47:16.854775807"], ["2263-01-01"]),
  ),
  only(new arrow.TimeSecond(), "string", ...texts(["23:59:59"], ["00:00:00.5"])),
  only(new arrow.TimeMillisecond(), "string", ...texts(["23:59:59.999"], ["00:00:00.0005"])),
  only(new arrow.DurationSecond(), "interval day to second", ...texts(["P-1DT-1S"], ["PT0.5S"])),
  only(
    new arrow.IntervalDayTime(),
    "interval day to second",
    ...texts(["P-2DT-0.001S", "P2DT1H"], ["P1M", "PT0.0001S"]),
  ),
  only(new arrow.FixedSizeList(2, item(new arrow.Float32())), array("float"), FLOATS[0], FLOATS[1], [
    [1],
    [1, 2, 3],
  ]),
  only(new arrow.FixedSizeList(2, item(new arrow.Utf8())), array("string"), [["a", null]], '[["a",null]]', [
    ["a"],
  ]),
  only(new arrow.LargeList(item(new arrow.Float32())), array("float"), ...FLOATS),
  only(listOf(new arrow.Float16()), array("float"), ...FLOATS),
  only(
    mapOf(item(new arrow.Bool()), item(new arrow.Int8())),
    map("boolean", "byte"),
    [{ true: 1 }],
    '[{"true":1}]',
    [{ yes: 1 }],
  ),
  only(
    textField("value", "integer"),
    "decimal(38,0)",
    [-(2n ** 128n), 7],
    "[-340282366920938463463374607431768211456,7]",
    [0.5, "x"],
  ),
  only(
    textField("value", "point_id"),
    "string",
    [0, 2n ** 64n - 1n, "007"],
    '[0,18446744073709551615,"007"]',
    [1.5, true],
  ),
  only(
    new Field(
      "value",
      new arrow.FixedSizeBinary(16),
      true,
      new Map([["ARROW:extension:name", "arrow.uuid"]]),
    ),
    "string",
    ...texts(["ffffffff-0000-4000-8000-0123456789ab"], ["ffffffff"]),
  ),
];
