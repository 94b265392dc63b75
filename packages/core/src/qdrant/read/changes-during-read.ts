import type { NoticeHandler } from "../../contract/notice.ts";
import type { Session } from "../connection.ts";
import { isMissingCollection } from "../server-error.ts";
import { countPoints } from "./count-points.ts";
import { readerOf, resolveAlias } from "./find-collection.ts";
import { readNotices } from "./notices.ts";
import type { Reader } from "./wire.ts";

/** How a read began. */
export interface ReadStart {
  /** The collection's real name. */
  collection: string;
  /** The points that it had. Without it, the counts are not compared. */
  total?: number;
}

/** Gives a notice for each change since the read began. `reader` has the name that the user gave. */
export async function reportChanges(
  reader: Reader,
  session: Session,
  { collection, total }: ReadStart,
  onNotice: NoticeHandler,
): Promise<void> {
  const given = reader.options.collection;
  if (given !== collection && (await resolveAlias(session.api, given)) !== collection) {
    const message = `The alias "${given}" was switched during the read. Every row is from "${collection}", which it named at the start.`;
    return onNotice(readNotices.alias_switched(message));
  }

  const now = total === undefined ? undefined : await countPoints(readerOf(reader, collection), session);
  if (now === undefined || now === total) return;

  const message = `The collection "${given}" had ${total} points when the read began, and that count has moved. Points that were added or changed behind the cursor are missed; sync brings them over.`;
  onNotice(readNotices.collection_changed(message));
}

/** An overwrite drops the collection that its alias named before. The server's error would name only that one. */
export function explainLostCollection(error: unknown, { options }: Reader, collection: string): unknown {
  if (options.collection === collection || !isMissingCollection(error)) return error;

  return error.amend(
    `The collection "${collection}", which the alias "${options.collection}" named when the read began, has been deleted. Start the job again to read the collection that the alias names now.`,
  );
}
