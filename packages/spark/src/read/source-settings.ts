import {
  type NoticeHandler,
  parseColumns,
  parseWhere,
  type SparkStruct,
  toSparkSchema,
} from "@vecferry/core";
import { keepOptions, openFormat } from "../formats/open-format.ts";
import { commonOptions, optionsFor, sideOf } from "../formats/options-for.ts";
import { fromMarkedSchema } from "../schema/column-marks.ts";
import type { Target } from "../worker/protocol.ts";

export type SourceSettings = Awaited<ReturnType<typeof sourceSettings>>;

/** What the options of a job say about its read. `asked` is the schema that the job gave to Spark's reader. */
export async function sourceSettings(
  target: Target,
  asked: SparkStruct | undefined,
  onNotice?: NoticeHandler,
) {
  const format = await openFormat(target);
  const side = await sideOf(format, "source");
  const own = await optionsFor(format, "source", onNotice);
  const { where, columns, limit, schema } = commonOptions(format);
  const given = asked ?? (schema && toSparkSchema(schema));

  const passedOn = {
    // A reader's own limit spares inference the other rows, but it counts before `where` does.
    limit: where === undefined ? limit || undefined : undefined,
    schema: given && fromMarkedSchema(given),
  };

  return {
    side,
    options: { ...own, ...keepOptions(passedOn, (name) => side.names.includes(name)) },
    filters: where === undefined ? [] : parseWhere(where),
    columns: columns === undefined ? undefined : parseColumns(columns),
    limit,
    asked,
    given,
    plainSchema: format.plainSchema === true,
  };
}
