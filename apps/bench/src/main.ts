import { readFileSync, writeFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { chart } from "./chart.ts";
import { measure } from "./measure.ts";
import { resultsTable, targetsTable } from "./report.ts";
import type { Result, Scenario } from "./scenario.ts";
import { SCENARIOS } from "./scenarios/index.ts";

const DOCS = new URL("../../../docs/", import.meta.url);
const CHARTED = ["write", "read", "copy"];

const { values: flags, positionals: names } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: "string" },
    scale: { type: "string", default: "1" },
    only: { type: "string" },
    docs: { type: "boolean" },
    help: { type: "boolean" },
  },
});

const unknown = names.find((name) => !SCENARIOS.some((scenario) => scenario.name === name));
if (flags.help || unknown) {
  console.log(`Usage: npm run bench -- [SCENARIO...] [--rounds 5] [--scale 1] [--only REGEX] [--docs]

  --scale  multiplies the number of points
  --only   runs only the paths that match, and works out no targets
  --docs   writes the figures into docs/performance.md

Scenarios (* runs only when named):
${SCENARIOS.map(({ name, title, optional }) => `  ${(optional ? `${name} *` : name).padEnd(16)}${title}`).join("\n")}`);
  process.exit(unknown ? 2 : 0);
}

async function run(scenario: Scenario): Promise<Result[]> {
  const cleanUps: (() => unknown)[] = [];
  console.error(scenario.title);

  try {
    const { contenders, targets } = await scenario.setUp({
      scale: Number(flags.scale),
      defer: (cleanUp) => void cleanUps.unshift(cleanUp),
    });
    const chosen = contenders.filter(({ name }) => new RegExp(flags.only ?? "").test(name));
    const rounds = Number(flags.rounds ?? scenario.rounds ?? 5);
    const results = await measure(chosen, rounds, scenario.rounds ? 0 : 1);

    const tables = resultsTable(results) + (flags.only ? "" : `\n\n${targetsTable(targets, results)}`);
    console.log(`\n### ${scenario.title}\n\n${tables}\n`);
    if (flags.docs) replaceSection(scenario.name, `${resultsTable(results)}\n\n${caption(scenario, rounds)}`);
    return results;
  } finally {
    for (const cleanUp of cleanUps) await cleanUp();
  }
}

/** The command that measures a table again. */
function caption({ name }: Scenario, rounds: number): string {
  const scale = flags.scale === "1" ? "" : ` --scale ${flags.scale}`;
  const only = flags.only ? ` --only '${flags.only}'` : "";
  return `Measured with \`npm run bench -- ${name} --rounds ${rounds}${scale}${only}\`.`;
}

function replaceSection(name: string, text: string): void {
  const page = new URL("performance.md", DOCS);
  const section = new RegExp(`(<!-- bench:${name} -->\n)[^]*?(<!-- /bench -->)`);
  writeFileSync(
    page,
    readFileSync(page, "utf8").replace(section, (_, open, close) => `${open}${text}\n${close}`),
  );
}

const machine = `${cpus().length} cores (${cpus()[0]?.model}), ${Math.round(totalmem() / 2 ** 30)} GiB, ${process.platform} ${process.arch}, Node ${process.versions.node}`;
console.log(machine);

const charted = [];
for (const scenario of SCENARIOS.filter(({ name, optional }) =>
  names.length > 0 ? names.includes(name) : !optional,
)) {
  const results = await run(scenario);
  if (CHARTED.includes(scenario.name)) charted.push({ title: scenario.title, results });
}

if (flags.docs) replaceSection("machine", `${machine}.`);
if (flags.docs && charted.length === CHARTED.length)
  writeFileSync(new URL("performance.svg", DOCS), chart(charted));
