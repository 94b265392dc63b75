import { delimiter, join } from "node:path";
import { startPostgres, startS3 } from "@vecferry/testkit";
import type { Page } from "./pages.ts";
import { examples, runExamples } from "./run-examples.ts";

const USUAL_POSTGRES = /postgres(?:ql)?:\/\/postgres@localhost:5432\/postgres\b/g;

const LONG_PAGES = ["clickhouse", "cli", "recipes", "sync", "whole-server", "write-a-connector"];

/** Whether `npm test` runs a page's examples. `npm run test:servers` runs those of the other pages. */
export function isQuick({ path, needs }: Page): boolean {
  return !needs && !LONG_PAGES.some((name) => path === `docs/${name}.md`);
}

/** Runs the examples of a page in a project that `createProject` made, with the servers that the page needs. */
export async function runPageIn(project: string, page: Page): Promise<void> {
  const blocks = examples(page);
  const usesS3 = blocks.some(({ code }) => code.includes("s3://"));
  if (usesS3 && !page.needs?.includes("s3"))
    throw new Error(`${page.path} must start with <!-- needs: s3 -->`);

  const s3 = usesS3 ? await startS3() : undefined;
  const postgres = page.needs?.includes("postgres") ? await startPostgres() : undefined;
  const PATH = join(project, "node_modules", ".bin") + delimiter + process.env.PATH;
  const redirect = (text?: string) => (postgres ? text?.replace(USUAL_POSTGRES, postgres.url) : text);

  try {
    await runExamples(
      page.path,
      blocks.map((block) => ({ ...block, code: redirect(block.code), output: redirect(block.output) })),
      join(project, "run", page.path),
      { ...s3?.env, PATH },
      AbortSignal.timeout(170_000),
    );
  } finally {
    await Promise.all([s3?.stop(), postgres?.stop()]);
  }
}
