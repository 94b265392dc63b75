import { hasRest, type NoticeHandler, type NoticeReport, type Plan, type ScanRequest } from "@vecferry/core";
import type { VerifySettings } from "../options.ts";
import { planRequest } from "../read/plan-request.ts";
import { SourceCount } from "../source-count.ts";

interface PlannedSides {
  /** What the source was asked for. */
  request: ScanRequest;
  /** Absent when a copy has counted the source already. */
  sourceCount: SourceCount | undefined;
  sourcePlan: Plan;
  targetPlan: Plan;
}

/**
 * Plans the source as `copy` does, so that both read the same rows, and the target so that its vectors are read too.
 * `copied` is the request of the copy that is being verified, if there is one.
 */
export async function planSides(
  settings: VerifySettings,
  copied: ScanRequest | undefined,
  onNotice: NoticeHandler,
): Promise<PlannedSides> {
  const { from, to, sink, signal } = settings;
  const own = planRequest({ ...settings, to: sink ?? { schemaless: false }, verify: true });

  const planTarget = async (wantsVectors: boolean | undefined) => {
    const notices: NoticeReport[] = [];
    const request = { shape: own.shape, wantsVectors, forCopy: true, signal };
    return { notices, plan: await to.plan({ ...request, onNotice: (report) => void notices.push(report) }) };
  };

  // Without a sink to say so, a target stores vectors if asking for them gives more columns. One without a
  // fingerprint may be a pipe, which cannot be planned twice.
  const plain = sink ? undefined : await planTarget(undefined);
  const withVectors = plain?.plan.fingerprint === undefined ? undefined : await planTarget(true);
  const vectorColumns =
    withVectors?.plan.schema.names.filter((name) => !plain?.plan.schema.names.includes(name)) ?? [];

  const request: ScanRequest = copied
    ? { ...copied, resumable: own.resumable || copied.resumable, signal, onNotice() {} }
    : { ...own, wantsVectors: sink ? sink.wantsVectors : vectorColumns.length > 0, onNotice };
  const sourceCount = copied ? undefined : new SourceCount(from, request);
  await sourceCount?.start();
  const sourcePlan = await from.plan(request);

  const { schema } = sourcePlan;
  const sourceHasVectors = vectorColumns.some((name) => hasRest(schema) || schema.names.includes(name));
  const target = (sourceHasVectors ? withVectors : plain) ?? (await planTarget(request.wantsVectors));
  for (const report of target.notices) onNotice(report);
  return { request, sourceCount, sourcePlan, targetPlan: target.plan };
}
