import type { Connector } from "./connector.ts";
import { createDataset } from "./dataset.ts";
import { keyCases } from "./key-cases.ts";
import { leftoverCases } from "./leftover-cases.ts";
import { modeCases } from "./mode-cases.ts";
import { withoutLeaks } from "./open-resources.ts";
import { schemaChangeCases } from "./schema-change-cases.ts";
import { sinkCases } from "./sink-cases.ts";
import { sizeCases } from "./size-cases.ts";
import { sourceCases } from "./source-cases.ts";
import { stagingCases } from "./staging-cases.ts";
import { type Check, NothingToTest, Trial } from "./trial.ts";
import { valueCases } from "./value-cases.ts";

export interface ConformanceCase {
  name: string;
  /**
   * Throws if the connector breaks its promise, or leaves a socket, timer or file open. If the case finds nothing
   * to test, it calls `skip` on the context that Vitest, Mocha or `node:test` gives a test.
   */
  run(context?: unknown): Promise<void>;
  /** After a run that found nothing to test for this connector, the reason. */
  skipped?: string;
}

const GROUPS = [
  valueCases,
  sizeCases,
  sourceCases,
  modeCases,
  schemaChangeCases,
  sinkCases,
  stagingCases,
  keyCases,
  leftoverCases,
];

/**
 * The promises of the Source and Sink contract as cases for any test runner. Run them one at a time:
 * `for (const { name, run } of conformanceCases(connector)) test(name, run)`.
 */
export function conformanceCases(connector: Connector): ConformanceCase[] {
  return GROUPS.flatMap((group) => Object.entries(group(connector))).flatMap(([name, check]) =>
    check ? [toCase(name, connector, check)] : [],
  );
}

function toCase(name: string, connector: Connector, check: Check): ConformanceCase {
  const conformanceCase: ConformanceCase = {
    name,
    // `run` declares no parameter, because Jest and Mocha would take one for a callback that they must wait for.
    async run(this: unknown, ...[context]: unknown[]) {
      conformanceCase.skipped = await runCheck(connector, check);
      if (conformanceCase.skipped) [context, this].find(canSkip)?.skip(conformanceCase.skipped);
    },
  };
  return conformanceCase;
}

/** Runs a check on a new target. It returns a reason if the check found nothing to test. */
async function runCheck(connector: Connector, check: Check): Promise<string | undefined> {
  const target = await connector.createTarget();
  let skipped: string | undefined;

  try {
    await withoutLeaks(async () => {
      try {
        await check(new Trial(connector, target, createDataset(connector.layout)));
      } catch (error) {
        if (!(error instanceof NothingToTest)) throw error;
        skipped = error.message;
      }
    });
  } finally {
    await target.remove?.();
  }
  return skipped;
}

function canSkip(context: unknown): context is { skip(reason: string): void } {
  return typeof (context as { skip?: unknown } | undefined)?.skip === "function";
}
