import { type Filter, hasRest, NoticeLog, sampleOf, settleMode } from "@vecferry/core";
import { describeReshaping, previewRows } from "@vecferry/pipeline";
import type { prepareCopy } from "../copy-job.ts";
import { EXIT } from "../exit-code.ts";
import type { Flags } from "../flags.ts";
import { jsonText } from "../terminal/json-text.ts";
import { tellNotices } from "../terminal/notice-lines.ts";
import { print } from "../terminal/output.ts";
import { printableLine } from "../terminal/printable.ts";
import { counted } from "../terminal/quantities.ts";
import { schemaTree } from "../terminal/schema-tree.ts";

type PreparedCopy = Awaited<ReturnType<typeof prepareCopy>>;

const SHOWN_SPLITS = 8;

/** Prints what a copy would do. It reads the source's plan and first rows, and leaves the target alone. */
export async function dryRun(job: PreparedCopy, flags: Flags): Promise<number> {
  const { from, to } = job;
  const mode = settleMode(to, job.mode);
  const { plan, schema, sample, notices } = await lookAtSource(job);

  const mapping = to.chooseMapping?.(schema, sample) ?? { options: {}, notes: [] };
  const reshaping = [
    ...describeReshaping(job),
    ...(job.transform ? [`transform with ${flags.transform}`] : []),
  ];
  const { splits, pushed = [], filters, estimatedRows } = plan;
  const local = filters.map(filterText);
  tellNotices(notices);

  if (flags.json) {
    const facts = {
      mode,
      reshaping,
      mapping: mapping.options,
      splits,
      pushed,
      local,
      estimatedRows,
      notices,
    };
    await print(jsonText({ ok: true, dryRun: true, source: from.name, target: to.name, ...facts }));
    return EXIT.done;
  }

  const ids = splits
    .slice(0, SHOWN_SPLITS)
    .map(({ id }) => id)
    .join(", ");
  const options = Object.entries(mapping.options).map(([name, value]) => `${name}=${value}`);
  const sections: [string, string[]][] = [
    ["Source", [from.name + (estimatedRows === undefined ? "" : `, about ${counted(estimatedRows, "row")}`)]],
    ["Target", [`${to.name}, mode ${mode}`]],
    ["Reshaping", reshaping],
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

/** The plan of the job, and the first rows that its sink would get. */
async function lookAtSource(job: PreparedCopy) {
  const { from, to, columns, filters, limit, rename, drop, set, transform, strict, signal } = job;
  const log = new NoticeLog({ strict });

  const { plan, schema, batches } = await previewRows({
    from,
    to,
    columns,
    filters,
    limit,
    rename,
    drop,
    set,
    transform,
    schema: job.schema,
    signal,
    onNotice: log.report,
    // The job itself will come to the bad rows, and report them.
    onReject: () => {},
  });

  try {
    // Where the schema says it all, no row is read: finding the first that meets a condition may take long.
    const first = hasRest(plan.schema) || to.wantsSample?.(schema) ? await batches.next() : undefined;
    return { plan, schema, sample: first?.value ? sampleOf(first.value) : [], notices: log.notices() };
  } finally {
    await batches.return(undefined);
  }
}

function filterText(filter: Filter): string {
  if ("filters" in filter) return `(${filter.filters.map(filterText).join(` ${filter.op.toUpperCase()} `)})`;
  if (filter.op === "not") return `NOT ${filterText(filter.filter)}`;

  const operand = "values" in filter ? filter.values : "value" in filter ? filter.value : undefined;
  const test = `${[filter.column].flat().join(".")} ${filter.op.replaceAll("_", " ").toUpperCase()}`;
  return operand === undefined ? test : `${test} ${jsonText(operand)}`;
}
