import { DataType, type Field, type Schema } from "apache-arrow";
import type { NoticeHandler } from "../../contract/notice.ts";
import type { Plan, ScanRequest } from "../../contract/source.ts";
import { isTextType } from "../../schema/arrow-types.ts";
import { childFields } from "../../schema/field-kind.ts";
import { stringifyJson } from "../../values/stringify-json.ts";
import { vectorSpecs } from "../collection.ts";
import type { Session } from "../connection.ts";
import { POINT_COLUMNS, payloadKey } from "../point-columns.ts";
import { countPoints } from "./count-points.ts";
import type { FoundCollection } from "./find-collection.ts";
import { readNotices } from "./notices.ts";
import { noticesOf, type ReadOptions } from "./options.ts";
import type { RowLayout } from "./point-rows.ts";
import type { PayloadForm } from "./point-schema.ts";
import { planLayout, planRead, type ReadPlan } from "./read-plan.ts";
import { digestSample } from "./resume-check.ts";
import type { Scroll } from "./scroll-position.ts";
import { encodeSplit } from "./split.ts";

const NARROWING_OPTIONS = ["filter", "offset", "limit", "max_pages"] as const;

/** Qdrant cannot count from an offset, and a pushed filter matches more points than the filter itself. */
export function isCountable({ offset, max_pages }: ReadOptions, { filters = [] }: ScanRequest): boolean {
  return offset === undefined && max_pages === undefined && filters.length === 0;
}

/** A read's plan in the terms of the contract. */
export async function planSource(
  found: FoundCollection,
  session: Session,
  request: ScanRequest,
): Promise<Plan> {
  const { reader } = found;
  const { options } = reader;
  const onNotice = noticesOf(options, request.onNotice);

  const plan = await planRead(found, session, onNotice, request);
  const layout = await planLayout(plan, session, onNotice, knownPayload(request.knownSchema, plan.form));
  if (request.forCopy) reportLeftOut(found, plan, request, onNotice);

  const [first] = plan.scrolls as [Scroll];
  const total = await countPoints(reader, session);
  const matching = first.filter
    ? await countPoints(reader, session, { filter: first.filter, exact: false })
    : total;
  const digests = request.resumable ? await digestSample(reader, session) : undefined;

  // Where the source can count its rows, the job compares the counts. Elsewhere the last split does.
  const comparesCounts =
    !isCountable(options, request) && first.limit === undefined && first.max_asked === undefined;
  const splits = plan.scrolls.map((scroll, index) =>
    encodeSplit(String(index), {
      scroll,
      layout,
      collection: options.collection,
      hidden: plan.hidden,
      total: comparesCounts && index === plan.scrolls.length - 1 ? total : undefined,
      digests: index === 0 ? digests : undefined,
    }),
  );

  return {
    schema: layout.schema,
    splits,
    filters: (request.filters ?? []).filter((filter) => !plan.hidden.includes(filter)),
    pushed: describePushdown(first, plan.scrolls.at(-1) as Scroll),
    estimatedRows:
      matching === undefined
        ? undefined
        : Math.min(matching, first.limit ?? Infinity, first.max_asked ?? Infinity),
    fingerprint: `${total ?? "uncounted"} points`,
    narrowedBy: NARROWING_OPTIONS.filter((name) => options[name] !== undefined),
    ...idPromises(plan, layout),
  };
}

/** The payload's fields in a schema that an earlier plan gave, which spares inferring them again. */
function knownPayload(schema: Schema | undefined, form: PayloadForm): Field[] | undefined {
  if (!schema) return undefined;
  if (form === "columns") {
    const columns = schema.fields.filter(({ name }) => !POINT_COLUMNS.includes(name));
    return columns.map((field) => field.clone({ name: payloadKey(field.name) }));
  }

  const payload = schema.fields.find(({ name }) => name === "payload");
  return payload ? childFields(payload.type) : [];
}

/** What a plan can promise of its ids. One id may exist under several shard keys, which are read in their order. */
function idPromises(
  { shardKeys }: ReadPlan,
  { schema, explicit }: RowLayout,
): Pick<Plan, "uniqueColumn" | "sortedBy"> {
  const type: DataType | undefined = schema.fields.find(({ name }) => name === "id")?.type;
  const keepsIdsApart = type !== undefined && (DataType.isInt(type) || isTextType(type));

  return {
    uniqueColumn: keepsIdsApart && (shardKeys?.length ?? 0) <= 1 ? "id" : undefined,
    // A schema of the user's may turn integers into text, which sorts in another order.
    sortedBy: explicit ? undefined : shardKeys ? ["shard_key", "id"] : ["id"],
  };
}

function reportLeftOut(
  { reader, info }: FoundCollection,
  { description, selection }: ReadPlan,
  request: ScanRequest,
  onNotice: NoticeHandler,
): void {
  const { collection, schema } = reader.options;
  const hasVectors = description !== undefined && vectorSpecs(description.config).size > 0;
  const choseColumns = request.columns !== undefined || schema?.names.includes("vector") === false;

  if (hasVectors && selection.with_vector === false && !reader.choseVectors && !choseColumns) {
    const message = `The vectors of "${collection}" are not read. Set with_vectors to true to copy them, or to false to leave them out.`;
    onNotice(readNotices.vectors_not_read(message));
  }

  // A Qdrant sink reports these itself, along with the other settings that do not arrive.
  const undecoded = request.wantsVectors ? undefined : info?.undecoded_fields;
  if (Array.isArray(undecoded)) {
    const message = `Qdrant described "${collection}" with fields that this version cannot decode over gRPC: ${undecoded.join(", ")}. Read over HTTP to export them.`;
    onNotice(readNotices.source_settings_undecoded(message, undecoded.length));
  }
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
