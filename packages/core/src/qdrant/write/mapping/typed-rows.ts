import { DataType, type Field, type RecordBatch, type Schema } from "apache-arrow";
import { rowReader } from "../../../arrow/row-reader.ts";
import { type ScalarCodec, scalarCodec } from "../../../arrow/scalar-codec.ts";
import { isListType } from "../../../schema/arrow-types.ts";
import { childFields, entryFields, itemField } from "../../../schema/field-kind.ts";
import { memberOf } from "../../../values/plain-value.ts";
import { isList, keyText } from "../../../values/to-json.ts";
import { float, isRecord, type Row, setKey } from "../../../values/value.ts";
import { expected, inColumn } from "../../../values/value-error.ts";
import type { MappingOptions } from "./mapping-options.ts";

type Conform = (value: unknown) => unknown;

function payloadCodec({ decimal_as }: MappingOptions): (field: Field) => ScalarCodec {
  return (field) => {
    const codec = scalarCodec(field);
    if (decimal_as === "text" || !DataType.isDecimal(field.type)) return codec;
    return { parse: codec.parse, format: (stored) => float(Number(codec.format(stored))) };
  };
}

/** Reads a batch's rows with the types that a payload gets. */
export function payloadRowReader(
  batch: RecordBatch,
  options: MappingOptions,
  floatLists?: "typed",
): (index: number) => Row {
  return rowReader(batch, { codec: payloadCodec(options), floatLists });
}

/** Gives each column that the `schema` option names the payload value of its type: `1` in a double is `1.0`. */
export function columnConformers(schema: Schema | undefined, options: MappingOptions): Map<string, Conform> {
  const codecFor = payloadCodec(options);
  const byName = (fields: readonly Field[]) => new Map(fields.map((field) => [field.name, conformer(field)]));

  function conformer(field: Field): Conform {
    const conform = presentConformer(field);
    return (value) => (value === null || value === undefined ? value : conform(value));
  }

  function presentConformer(field: Field): Conform {
    const type: DataType = field.type;

    if (isListType(type)) {
      const conform = conformer(itemField(type));
      return (value) => {
        if (!isList(value)) throw expected("a list", value);
        return Array.from({ length: value.length }, (_, index) => conform(memberOf(value, index)));
      };
    }
    if (DataType.isMap(type)) {
      const conform = conformer(entryFields(type)[1]);
      return (value) => conformMembers(value, () => conform);
    }
    if (DataType.isStruct(type)) {
      const members = byName(childFields(type));
      return (value) => conformMembers(value, (key) => members.get(key));
    }

    const { parse, format } = codecFor(field);
    return (value) => format(parse(value));
  }

  return byName(schema?.fields ?? []);
}

function conformMembers(given: unknown, conformerOf: (key: string) => Conform | undefined): unknown {
  const value =
    given instanceof Map ? Object.fromEntries([...given].map(([key, item]) => [keyText(key), item])) : given;
  if (!isRecord(value)) throw expected("an object", value);

  const conformed: Record<string, unknown> = {};
  for (const key of Object.keys(value)) {
    const member = memberOf(value, key);
    try {
      setKey(conformed, key, (conformerOf(key) ?? ((same) => same))(member));
    } catch (error) {
      throw inColumn(error, key);
    }
  }
  return conformed;
}
