import { parseArgs } from "node:util";
import { suggestion } from "@vecferry/core";
import { type Film, loadFilms } from "./films.ts";
import { backup } from "./jobs/backup.ts";
import { clickhouse } from "./jobs/clickhouse.ts";
import { liveMigration } from "./jobs/live-migration.ts";
import { migration } from "./jobs/migration.ts";
import { roundTrip } from "./jobs/round-trip.ts";
import { search } from "./jobs/search.ts";
import { openStage, type StageOptions } from "./stage.ts";

const JOBS = { backup, migration, live: liveMigration, clickhouse };

const USAGE = `Usage: npm run demo -- [OPTION]...

  --http URL --grpc URL   use your own Qdrant; a key comes from QDRANT_API_KEY
  --clickhouse URL        use your own ClickHouse; the login comes from CLICKHOUSE_USER and CLICKHOUSE_PASSWORD
  --skip JOB,...          leave jobs out: ${Object.keys(JOBS).join(", ")}
  --like TITLE            the film to search from (Toy Story)`;

function readArguments(films: readonly Film[]) {
  const text = { type: "string" } as const;
  const { values } = parseArgs({
    options: {
      http: text,
      grpc: text,
      clickhouse: text,
      skip: text,
      like: text,
      help: { type: "boolean", short: "h" },
    },
  });
  const { http, grpc, skip, like = "Toy Story" } = values;

  const addressed = [http, grpc].every((url) => url && /^https?:/.test(url) && URL.canParse(url));
  if ((http || grpc) && !addressed)
    throw new Error("Give both --http and --grpc, each as an http:// or https:// address.");

  const skipped = skip?.split(",") ?? [];
  const unknown = skipped.find((name) => !Object.hasOwn(JOBS, name));
  if (unknown !== undefined) throw new Error(`There is no job "${unknown}".`);

  const titles = films.map(({ facts }) => String(facts.Title));
  const film = films[titles.findIndex((title) => title.toLowerCase() === like.toLowerCase())];
  if (!film) throw new Error(`The table has no film "${like}".${suggestion(like, titles)}`);

  const servers: Pick<StageOptions, "qdrant" | "clickhouseUrl"> = {
    qdrant: http && grpc ? { httpUrl: http, grpcUrl: grpc, apiKey: process.env.QDRANT_API_KEY } : undefined,
    clickhouseUrl: values.clickhouse,
  };
  const jobs = Object.entries(JOBS).flatMap(([name, job]) => (skipped.includes(name) ? [] : [job]));
  return { help: values.help, servers, jobs, film };
}

async function run(
  films: Film[],
  { servers, jobs, film }: ReturnType<typeof readArguments>,
  signal: AbortSignal,
) {
  const stage = await openStage({ ...servers, films, signal });
  try {
    for (const job of [roundTrip, ...jobs]) await job(stage);
    await search(stage, film);
  } finally {
    await stage.close();
  }
}

const interruption = new AbortController();
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => interruption.abort());

const films = loadFilms();
let request: ReturnType<typeof readArguments>;
try {
  request = readArguments(films);
} catch (error) {
  console.error(`${(error as Error).message}\n\n${USAGE}`);
  process.exit(2);
}

try {
  if (request.help) console.log(USAGE);
  else await run(films, request, interruption.signal);
} catch (error) {
  console.error(
    interruption.signal.aborted ? "\nInterrupted." : `\nThe demo failed: ${(error as Error).message}`,
  );
  process.exitCode = interruption.signal.aborted ? 130 : 1;
}
