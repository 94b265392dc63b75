import type { Plan, Source, Split } from "../../contract/source.ts";
import { decodeSchema, encodeSchema } from "../../schema/schema-text.ts";
import { parseJson } from "../../values/parse-json.ts";
import { stringifyJson } from "../../values/stringify-json.ts";
import type { QdrantApi } from "../connection.ts";
import { tolerate } from "../server-error.ts";
import { pageToBatch, takesPayloadJson } from "./point-rows.ts";
import type { PayloadForm } from "./point-schema.ts";
import { planLayout, planRead } from "./read-plan.ts";
import { type Position, type Scroll, scrollPages } from "./scroll.ts";
import type { Reader } from "./wire.ts";

/** Checkpoints store it. `scroll` is exact JSON text, because plain JSON would round large ids. */
type QdrantSplit = Split & { scroll: string; schema: string; form: PayloadForm; explicit: boolean };

/** The source of both Qdrant readers. */
export function createQdrantSource(reader: Reader): Source {
  const { client, options } = reader;

  return {
    name: `${client.address}/${options.collection}`,

    schema: ({ signal } = {}) =>
      client.use(signal, async (session) => {
        const plan = await planRead({ ...reader, options: { ...options, partitions: 1 } }, session);
        return (await planLayout(reader, session, plan)).schema;
      }),

    plan: (request = {}) =>
      client.use(request.signal, async (session): Promise<Plan> => {
        const plan = await planRead(reader, session, request);
        const { schema, form, explicit } = await planLayout(reader, session, plan);
        const shared = { schema: encodeSchema(schema), form, explicit };
        const [first] = plan.scrolls as [Scroll];
        const total = await countPoints(session.api, options.collection);
        const matching = first.filter
          ? await countPoints(session.api, options.collection, first.filter)
          : total;

        return {
          schema,
          splits: plan.scrolls.map(
            (scroll, index): QdrantSplit => ({ id: String(index), scroll: stringifyJson(scroll), ...shared }),
          ),
          filters: [...(request.filters ?? [])],
          pushed: describePushdown(first, plan.scrolls.at(-1) as Scroll),
          estimatedRows:
            matching === undefined
              ? undefined
              : Math.min(matching, first.limit ?? Infinity, first.max_asked ?? Infinity),
          fingerprint: `${total ?? "uncounted"} points`,
        };
      }),

    async *read(split, { signal, onReject = options.on_reject, onCursor, cursor } = {}) {
      const { scroll, schema, form, explicit } = split as QdrantSplit;
      const toBatch = pageToBatch({ schema: decodeSchema(schema), form, explicit }, onReject);
      const start = cursor === undefined ? undefined : (parseJson(String(cursor)) as Position);

      const session = client.open(signal);
      try {
        for await (const { points, after } of scrollPages(reader, session, parseJson(scroll) as Scroll, {
          start,
          payloadAsJson: takesPayloadJson({ form, explicit }),
        })) {
          const batch = await toBatch(points, after.points - points.length);
          if (batch.numRows === 0) continue;

          onCursor?.(stringifyJson(after));
          yield batch;
        }
      } finally {
        session.end();
      }
    },
  };
}

/** Exact without a filter, where it is cheap. Strict mode or a gateway may refuse to count. */
function countPoints(
  api: QdrantApi,
  collection: string,
  filter?: Scroll["filter"],
): Promise<number | undefined> {
  return api
    .count(collection, { filter, exact: !filter })
    .catch(tolerate("refused", "not_found", "permission_denied", "too_large"));
}

function describePushdown(
  { filter, with_payload, with_vector, limit, from }: Scroll,
  { to }: Scroll,
): string[] {
  const parts = { filter, with_payload, with_vector, limit, "from id": from, "before id": to };
  return Object.entries(parts).flatMap(([name, value]) =>
    value === undefined ? [] : [`${name}: ${stringifyJson(value)}`],
  );
}
