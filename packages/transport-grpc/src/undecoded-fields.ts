import type { DescField, DescMessage, Message } from "@bufbuild/protobuf";
import { isReflectMessage, type ReflectMessage, reflect } from "@bufbuild/protobuf/reflect";

/** The fields that older servers still send and newer descriptors have retired, by message name. */
const RETIRED: Record<string, readonly number[]> = {
  CollectionInfo: [3],
};

/**
 * Names the fields and enum values of a message that our descriptors lack, which a newer server may send. The wire
 * has only their numbers, so a name reads `result.config.hnsw_config (field 9)`.
 */
export function undecodedFields(schema: DescMessage, message: Message): string[] {
  return [...new Set(inMessage(reflect(schema, message), []))];
}

function* inMessage(message: ReflectMessage, path: readonly string[]): Generator<string> {
  for (const { no } of message.getUnknown() ?? []) {
    if (!RETIRED[message.desc.name]?.includes(no)) yield `${path.join(".")} (field ${no})`.trim();
  }

  for (const field of message.fields.filter((each) => message.isSet(each))) {
    const inner = [...path, field.name];

    if (field.fieldKind === "map") {
      for (const [key, item] of message.get(field)) yield* inValue(field, item, [...inner, String(key)]);
    } else if (field.fieldKind === "list") {
      for (const item of message.get(field)) yield* inValue(field, item, inner);
    } else {
      yield* inValue(field, message.get(field), inner);
    }
  }
}

function* inValue(field: DescField, value: unknown, path: readonly string[]): Generator<string> {
  if (isReflectMessage(value)) yield* inMessage(value, path);
  else if (field.enum && !field.enum.value[value as number]) yield `${path.join(".")} (value ${value})`;
}
