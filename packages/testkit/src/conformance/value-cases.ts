import assert from "node:assert/strict";
import type { Row } from "@vecferry/core";
import type { Connector } from "./connector.ts";
import { films, vectorFor } from "./dataset.ts";
import type { Cases, Check } from "./trial.ts";
import { edgeSamples, type ValueKind, type ValueSample, valueSamples } from "./value-samples.ts";

export function valueCases({ lacks = [] }: Connector): Cases {
  const cases: Cases = {};

  for (const [kind, sample] of Object.entries(valueSamples())) {
    cases[`${kind} values come back exactly`] = !lacks.includes(kind as ValueKind) && comesBack(sample);
  }

  for (const sample of edgeSamples()) {
    if (lacks.includes(sample.columnKind)) continue;

    const subject = `${sample.kind} values in a ${sample.columnKind} column`;
    if (lacks.includes(sample.kind)) cases[`${subject} never change in silence`] = neverChanges(sample);
    else cases[`${subject} come back exactly`] = comesBack(sample);
  }

  cases["a vector keeps -0 and the smallest floats"] =
    !lacks.includes("negative_zero") &&
    (async (trial) => {
      const vector = Float32Array.of(-0, 1e-45, -1.1754944e-38, 1.0000001);
      const rows = films(1, 3).map((row) => ({ ...row, vector }));
      await trial.write(rows);
      trial.data.assertRows(await trial.read({ shape: "open" }), rows);
    });

  return cases;
}

function rowsFor({ values }: ValueSample): Row[] {
  return values.map((value, index) => ({ id: index + 1, vector: vectorFor(index + 1), value }));
}

function comesBack(sample: ValueSample): Check {
  return async (filmTrial) => {
    const trial = filmTrial.withFields([sample.field]);
    const rows = rowsFor(sample);

    const { written } = await trial.write(rows);
    assert.equal(written, rows.length, `${rows.length} rows were given, but ${written} counted as written.`);
    trial.data.assertRows(await trial.read({ shape: "open" }), rows);
  };
}

/** A target that cannot hold a value must refuse its row, or say that it has changed the value. */
function neverChanges(sample: ValueSample): Check {
  return async (filmTrial) => {
    const trial = filmTrial.withFields([sample.field]);

    const { refused, announced, accepted } = await trial.offer(rowsFor(sample), "error");
    if (refused || announced) return;
    trial.data.assertRows(await trial.visibleRows(), accepted, "The rows that were not rejected");
  };
}
