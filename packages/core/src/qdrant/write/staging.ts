import { createHash } from "node:crypto";
import type { QdrantApi } from "../connection.ts";
import { tolerate } from "../server-error.ts";
import { findCollection } from "./target.ts";

const STAGING_SUFFIX = /__vecferry_[0-9a-f]{12}$/;

export function stagingName(target: string, jobId: string): string {
  // A collection is a folder on the server, whose name may have 255 bytes.
  const stem = [...target].slice(0, Buffer.byteLength(target) > 200 ? 50 : undefined).join("");
  return `${stem}__vecferry_${createHash("sha256").update(jobId).digest("hex").slice(0, 12)}`;
}

/** Makes `target` an alias of the complete `staging` collection. Safe to run again from any point. */
export async function switchTo(api: QdrantApi, target: string, staging: string): Promise<void> {
  const aliases = await api.listAliases();
  const aliasesOf = (collection: string) =>
    aliases.filter((each) => each.collection_name === collection).map((each) => each.alias_name);
  const previous = aliases.find((each) => each.alias_name === target)?.collection_name;
  if (previous === staging) return;

  // An alias cannot share a collection's name, so a real collection must go first, and would take its aliases along.
  if (previous === undefined) {
    for (const alias of aliasesOf(target)) await api.setAlias(alias, staging);
    await api.deleteCollection(target).catch(tolerate("not_found"));
    return api.setAlias(target, staging);
  }

  await api.setAlias(target, staging);

  // A collection that the user named and put behind the alias is theirs to drop.
  if (STAGING_SUFFIX.test(previous)) {
    for (const alias of aliasesOf(previous)) if (alias !== target) await api.setAlias(alias, staging);
    await api.deleteCollection(previous);
  }
}

/** Drops a staging collection, unless a commit got so far that it is in use, or is the only copy left. */
export async function discardStaging(
  api: QdrantApi,
  target: string,
  staging: string,
  targetExisted: boolean,
): Promise<void> {
  if ((await api.listAliases()).some((each) => each.collection_name === staging)) return;
  if (targetExisted && !(await findCollection(api, target))) return;
  await api.deleteCollection(staging).catch(tolerate("not_found"));
}
