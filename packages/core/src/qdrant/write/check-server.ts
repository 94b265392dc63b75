import type { NoticeHandler } from "../../contract/notice.ts";
import { VecferryError } from "../../vecferry-error.ts";
import type { QdrantApi } from "../connection.ts";
import { isOlderThan, serverVersion } from "../server-version.ts";
import { writeNotices } from "./notices.ts";
import type { Writer } from "./writer.ts";

/** Older servers ignore `update_filter`, and replace the points that it should protect. */
const OLDEST_FOR_INSERT_ONLY = "1.15.4";

/** Refuses a server that would take the job's requests and do something else than they ask. */
export async function checkServer(
  { client, wire, options }: Writer,
  api: QdrantApi,
  notify: NoticeHandler,
): Promise<void> {
  const insertsOnly = options.operation === "insert_only";
  const sendsVectors = options.operation !== "delete" && options.operation !== "set_payload";
  const oldest = sendsVectors ? wire.oldestServerForVectors : undefined;
  if (!insertsOnly && !oldest) return;

  const version = await serverVersion(api);
  const refusal = (problem: string) =>
    new VecferryError(
      "unsupported",
      `Qdrant at ${client.address} has the version ${version}, which ${problem}.`,
    );

  if (insertsOnly && isOlderThan(version, OLDEST_FOR_INSERT_ONLY)) {
    throw refusal(
      `would replace existing points in spite of insert_only. Upgrade it to ${OLDEST_FOR_INSERT_ONLY} or newer`,
    );
  }
  if (oldest && isOlderThan(version, oldest))
    throw refusal(
      `would store our vectors as empty ones. Upgrade it to ${oldest} or newer, or write over HTTP`,
    );

  if (insertsOnly && version === undefined) {
    const message = `Qdrant at ${client.address} does not tell its version. One before ${OLDEST_FOR_INSERT_ONLY} replaces existing points in spite of insert_only.`;
    notify(writeNotices.server_version_unknown(message));
  }
}
