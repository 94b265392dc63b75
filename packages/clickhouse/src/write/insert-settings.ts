import { type Session, sameReplicaWishes } from "../client/session.ts";
import type { Settings } from "../options.ts";

/** For any insert: the server answers once the rows are stored, on every shard. */
export const INSERT_WISHES: Settings = {
  async_insert: "0",
  wait_for_async_insert: "1",
  distributed_foreground_insert: "1",
  skip_unavailable_shards: "0",
  max_partitions_per_insert_block: "0",
};

/** The JSON type would otherwise turn text into dates, and true into 1. */
const JSON_WISHES: Settings = {
  input_format_try_infer_dates: "0",
  input_format_try_infer_datetimes: "0",
  input_format_json_read_bools_as_numbers: "0",
  input_format_json_read_bools_as_strings: "0",
  input_format_json_read_numbers_as_strings: "0",
};

export const TOKEN_SETTING = "insert_deduplication_token";

const DEDUPLICATING: Settings = {
  insert_deduplicate: "1",
  deduplicate_insert: "enable",
  deduplicate_blocks_in_dependent_materialized_views: "1",
};

/** Without a token of its own, an insert would be dropped for having the same rows as an earlier one. */
export const NOT_DEDUPLICATING: Settings = {
  insert_deduplicate: "0",
  async_insert_deduplicate: "0",
  deduplicate_insert: "disable",
  deduplicate_blocks_in_dependent_materialized_views: "0",
};

/** What the user's profile and the option `insert_settings` make of our inserts. */
export class InsertSettings {
  constructor(
    private readonly session: Session,
    readonly given: Settings,
  ) {}

  get isAsync(): boolean {
    return this.outcome(INSERT_WISHES, "async_insert") === "1";
  }

  get sendsToken(): boolean {
    return this.session.allows(TOKEN_SETTING, "token") && !this.isAsync;
  }

  /** The setting that keeps the server from knowing a repeated insert, if there is one. */
  obstacle(feedsViews: boolean): string | undefined {
    if (this.isAsync) return "async_insert";
    if (!this.sendsToken) return TOKEN_SETTING;

    return Object.keys(DEDUPLICATING)
      .filter((name) => feedsViews || !name.includes("views"))
      .find((name) => ["0", "disable"].includes(this.outcome(DEDUPLICATING, name)));
  }

  /** The setting under which the server answers before it has stored an insert, if there is one. */
  unconfirmedBy(isDistributed: boolean): string | undefined {
    if (this.isAsync && this.outcome(INSERT_WISHES, "wait_for_async_insert") === "0")
      return "wait_for_async_insert=0";
    if (isDistributed && this.outcome(INSERT_WISHES, "distributed_foreground_insert") === "0") {
      return "distributed_foreground_insert=0";
    }
    return undefined;
  }

  /** Whether a table that deduplicates would drop an insert for equalling an earlier one. */
  get dropsEqualInserts(): boolean {
    return !this.sendsToken && !this.isAsync && this.outcome(NOT_DEDUPLICATING, "insert_deduplicate") === "1";
  }

  /** The settings under which the JSON type changes values, and which stay on. */
  get jsonObstacles(): string[] {
    return Object.keys(JSON_WISHES).filter((name) => this.outcome(JSON_WISHES, name) !== "0");
  }

  get wishes(): Settings {
    return {
      ...INSERT_WISHES,
      ...JSON_WISHES,
      ...sameReplicaWishes(this.session),
      ...(this.sendsToken ? DEDUPLICATING : NOT_DEDUPLICATING),
      input_format_null_as_default: "0",
      input_format_arrow_allow_missing_columns: "0",
      input_format_defaults_for_omitted_fields: "1",
    };
  }

  private outcome(wishes: Settings, name: string): string {
    return this.session.outcome(name, wishes[name] as string, this.given);
  }
}
