import type { Filter, WriteMode } from "@vecferry/core";
import type { OpenEnds } from "../ends.ts";
import { EXIT } from "../exit-code.ts";
import { jsonText } from "../terminal/json-text.ts";
import { print } from "../terminal/output.ts";
import { printableLine } from "../terminal/printable.ts";
import { counted } from "../terminal/quantities.ts";
import { schemaTree } from "../terminal/schema-tree.ts";

const SHOWN_SPLITS = 8;

/** Prints what a copy would do. It reads the source's plan and first rows, and leaves the target alone. */
export async function dryRun(
  ends: OpenEnds,
  { mode, json }: { mode: WriteMode; json?: boolean },
): Promise<number> {
  const { source, sink, schema, mapping } = ends;
  const { splits, pushed = [], filters, estimatedRows } = source.planned;
  const local = filters.map(filterText);

  if (json) {
    const plan = { mode, mapping: mapping.options, splits, pushed, local, estimatedRows };
    await print(jsonText({ ok: true, dryRun: true, source: source.name, target: sink.name, ...plan }));
    return EXIT.done;
  }

  const ids = splits
    .slice(0, SHOWN_SPLITS)
    .map(({ id }) => id)
    .join(", ");
  const options = Object.entries(mapping.options).map(([name, value]) => `${name}=${value}`);
  const sections: [string, string[]][] = [
    [
      "Source",
      [source.name + (estimatedRows === undefined ? "" : `, about ${counted(estimatedRows, "row")}`)],
    ],
    ["Target", [`${sink.name}, mode ${mode}`]],
    ["Columns", schemaTree(schema)],
    [
      "Mapping",
      options.length > 0 ? [options.join(" "), ...mapping.notes] : ["each column under its own name"],
    ],
    ["Splits", [`${splits.length} (${ids}${splits.length > SHOWN_SPLITS ? ", …" : ""})`]],
    ["Pushdown", pushed.length > 0 ? pushed : ["nothing"]],
    ["Filtered here", local],
  ];

  const lines = sections.flatMap(([title, rows]) =>
    rows.map((row, index) => (index === 0 ? `${title}:` : "").padEnd(15) + printableLine(row)),
  );
  await print([...lines, "Nothing was written (--dry-run)."].join("\n"));
  return EXIT.done;
}

function filterText(filter: Filter): string {
  if ("filters" in filter) return `(${filter.filters.map(filterText).join(` ${filter.op.toUpperCase()} `)})`;
  if (filter.op === "not") return `NOT ${filterText(filter.filter)}`;

  const operand = "values" in filter ? filter.values : "value" in filter ? filter.value : undefined;
  const test = `${[filter.column].flat().join(".")} ${filter.op.replaceAll("_", " ").toUpperCase()}`;
  return operand === undefined ? test : `${test} ${jsonText(operand)}`;
}
