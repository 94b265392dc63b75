import { decodeSchema, readRows, scan, VecferryError } from "@vecferry/core";
import { openCatalog, tableName } from "../formats/open-catalog.ts";
import { openFormat } from "../formats/open-format.ts";
import type { Described } from "../read/describe.ts";
import { toFilters } from "../read/predicates.ts";
import { inZone } from "../read/session-zone.ts";
import { sourceSettings } from "../read/source-settings.ts";
import { unpack } from "../worker/opaque.ts";
import type { Command } from "../worker/protocol.ts";
import { openJobSink } from "./write-job.ts";

/** DELETE and TRUNCATE on a table of a catalog. */
export const deleteRows: Command<"delete"> = async (request, channel) => {
  const { signal, onNotice } = channel;
  const described = unpack<Described>(request.described);
  const knownSchema = decodeSchema(described.source);
  const { side, options, filters: ofOptions } = await sourceSettings(request, undefined, onNotice);

  // A catalog with the option `where` shows only some rows, and must delete no others.
  const filters = [
    ...ofOptions.map((filter) => inZone(filter, knownSchema, request.zone)),
    ...toFilters(described, request.predicates),
  ];

  const catalog = await openCatalog(request, channel);
  if (catalog.deleteWhere) return catalog.deleteWhere(await tableName(catalog, request.table), filters);

  const sink = await openJobSink(await openFormat(request), { origins: {} });
  if (!sink.deleteRows) throw new VecferryError("unsupported", `Rows of ${sink.name} cannot be deleted.`);

  const columns = knownSchema.fields
    .map(({ name }) => name)
    .filter((name) => catalog.keyColumns?.includes(name) ?? true);
  for await (const batch of scan(await side.open(options), {
    columns,
    filters,
    knownSchema,
    signal,
    onNotice,
  })) {
    await sink.deleteRows([...readRows(batch)], { signal });
  }
};
