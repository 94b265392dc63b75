import { type NoticeHandler, noticeHandler } from "../../contract/notice.ts";
import { type Client, type ConnectionSettings, createClient, type QdrantConnection } from "../connection.ts";
import { connectionSettings } from "../connection-options.ts";
import type { JobState } from "./job-state.ts";
import { withGuess } from "./mapping/guess-mapping.ts";
import type { MappingSettings } from "./mapping/mapping.ts";
import type { WriteOptions } from "./options.ts";
import type { WriteWire } from "./wire.ts";

/** What a connector hands to the shared writing logic. */
export interface Writer extends MappingSettings {
  client: Client;
  wire: WriteWire;
  collection: string;
  options: WriteOptions;
}

/** What differs between the writers. Each spells the address, the collection and the retries in its own way. */
export interface WriterParts<Connection> extends Pick<Writer, "collection" | "options" | "defaults"> {
  url: URL;
  retries: number;
  /** The options as the user gave them, which show what was left to a default. */
  given: object;
  connect(settings: ConnectionSettings): Connection;
  wire(connection: Connection): WriteWire;
}

/** @internal */
export function createWriter<Connection extends QdrantConnection>(parts: WriterParts<Connection>): Writer {
  const { url, retries, collection, options, defaults, given } = parts;
  const connection = parts.connect(connectionSettings(url, options));
  const client = createClient(connection, {
    retries,
    backoff: options.backoff_factor,
    signal: options.signal,
  });

  const namesIdMode = Object.entries(given).some(
    ([name, value]) => name.toLowerCase() === "id_mode" && value,
  );
  const insistsOnExactIds = namesIdMode && options.point_shape === "auto";
  return { client, wire: parts.wire(connection), collection, options, defaults, insistsOnExactIds };
}

/** The writer with the options that a job has guessed. */
export function writerForJob(writer: Writer, { guess }: Pick<JobState, "guess">): Writer {
  return { ...writer, options: withGuess(writer.options, guess) };
}

interface Listeners {
  onNotice?: NoticeHandler;
  onWarning?: (message: string) => void;
}

export function emitWarning(message: string): void {
  process.emitWarning(message, "VecferryWarning");
}

/**
 * Makes the handlers that the steps of a job report to. The writer's own `on_warning` hears each message once, and
 * a message that nobody listens for becomes a warning of the process.
 */
export function createNoticeRouter({ options }: Writer): (listeners?: Listeners) => NoticeHandler {
  const own = noticeHandler(undefined, options.on_warning ?? emitWarning);

  return ({ onNotice, onWarning } = {}) => {
    if (!onNotice && !onWarning) return own;
    if (!options.on_warning) return noticeHandler(onNotice, onWarning);

    return (report) => {
      own(report);
      onNotice?.(report);
    };
  };
}
