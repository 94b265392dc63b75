import assert from "node:assert/strict";
import type { Connector } from "./connector.ts";
import { createDataset, type Dataset, vectorFor } from "./dataset.ts";
import { modeCases } from "./mode-cases.ts";
import { withoutLeaks } from "./open-resources.ts";
import { sinkCases } from "./sink-cases.ts";
import { sourceCases } from "./source-cases.ts";
import { Trial } from "./trial.ts";
import { type ValueKind, valueSamples } from "./value-samples.ts";

export interface ConformanceCase {
  name: string;
  /** Throws if the connector breaks its promise, or leaves a socket, timer or file open. */
  run(): Promise<void>;
}

/**
 * The promises of the Source and Sink contract as cases for any test runner. Run them one at a time:
 * `for (const { name, run } of conformanceCases(connector)) test(name, run)`.
 */
export function conformanceCases(connector: Connector): ConformanceCase[] {
  const films = createDataset(connector.layout);
  const checks = { ...sourceCases(connector), ...modeCases(connector), ...sinkCases(connector) };

  return [
    ...valueCases(connector),
    ...Object.entries(checks).flatMap(([name, check]) =>
      check ? [toCase(name, connector, films, check)] : [],
    ),
  ];
}

function valueCases(connector: Connector): ConformanceCase[] {
  const samples = Object.entries(valueSamples()).filter(
    ([kind]) => !connector.lacks?.includes(kind as ValueKind),
  );

  return samples.map(([kind, { field, values }]) =>
    toCase(
      `${kind} values come back exactly`,
      connector,
      createDataset(connector.layout, [field]),
      async (trial) => {
        const rows = values.map((value, index) => ({ id: index + 1, vector: vectorFor(index + 1), value }));

        const { written } = await trial.write(rows);
        assert.equal(
          written,
          rows.length,
          `${rows.length} rows were given, but ${written} counted as written.`,
        );
        trial.data.assertRows(await trial.read({ shape: "open" }), rows);
      },
    ),
  );
}

function toCase(
  name: string,
  connector: Connector,
  data: Dataset,
  check: (trial: Trial) => Promise<void>,
): ConformanceCase {
  return {
    name,
    async run() {
      const target = await connector.createTarget();
      try {
        await withoutLeaks(() => check(new Trial(connector, target, data)));
      } finally {
        await target.remove?.();
      }
    },
  };
}
