// A user's profile can hold settings under which ClickHouse ends an answer early and still reports success.
import { type NoticeHandler, VecferryError } from "@vecferry/core";
import { clickhouseNotices } from "../notices.ts";
import type { Settings } from "../options.ts";
import { normalizeSetting, type Session } from "./session.ts";

/** `table` settings can cut even a plain read of a MergeTree table. `query` settings need more than that. */
export type Scope = "table" | "query";

/** Unless its mode is `throw`, a limit that is reached ends the query without an error. */
const OVERFLOW_MODES: [mode: string, scope: Scope, limits: string[]][] = [
  ["result_overflow_mode", "table", ["max_result_rows", "max_result_bytes"]],
  ["read_overflow_mode", "table", ["max_rows_to_read", "max_bytes_to_read"]],
  ["read_overflow_mode_leaf", "table", ["max_rows_to_read_leaf", "max_bytes_to_read_leaf"]],
  ["timeout_overflow_mode", "table", ["max_execution_time"]],
  ["timeout_overflow_mode_leaf", "query", ["max_execution_time_leaf"]],
  ["sort_overflow_mode", "table", ["max_rows_to_sort", "max_bytes_to_sort"]],
  ["set_overflow_mode", "table", ["max_rows_in_set", "max_bytes_in_set"]],
  ["group_by_overflow_mode", "query", ["max_rows_to_group_by"]],
  ["distinct_overflow_mode", "query", ["max_rows_in_distinct", "max_bytes_in_distinct"]],
  ["join_overflow_mode", "query", ["max_rows_in_join", "max_bytes_in_join"]],
  ["transfer_overflow_mode", "query", ["max_rows_to_transfer", "max_bytes_to_transfer"]],
];

/** Settings that leave rows out, each with its harmless value. A `stale` one does so only now and then. */
const SWITCHES: [name: string, harmless: string, scope: Scope | "stale"][] = [
  ["limit", "0", "table"],
  ["offset", "0", "table"],
  ["additional_result_filter", "", "table"],
  ["additional_table_filters", "{}", "table"],
  ["parallel_replicas_count", "0", "table"],
  ["apply_deleted_mask", "1", "table"],
  ["skip_unavailable_shards", "0", "query"],
  ["s3_ignore_file_doesnt_exist", "0", "query"],
  ["hdfs_ignore_file_doesnt_exist", "0", "query"],
  ["azure_ignore_file_doesnt_exist", "0", "query"],
  ["engine_file_empty_if_not_exists", "0", "query"],
  ["input_format_allow_errors_num", "0", "query"],
  ["input_format_allow_errors_ratio", "0", "query"],
  ["empty_result_for_aggregation_by_empty_set", "0", "query"],
  ["use_query_cache", "0", "stale"],
  ["optimize_skip_unused_shards", "0", "stale"],
  ["optimize_trivial_approximate_count_query", "0", "stale"],
  ["partial_result_on_first_cancel", "0", "stale"],
];

/** A setting that stays in force. */
interface Cut {
  name: string;
  value: string;
  /** The setting and its value, with its mode if it has one, for messages. */
  text: string;
  scope: Scope | "stale";
  /** The job's own options ask for it. */
  isGiven: boolean;
}

/** The settings that can shorten the answers of one user: those that we can switch off, and those that we cannot. */
export class CuttingSettings {
  /** To be sent with every statement. */
  readonly overrides: Settings = {};
  private readonly cuts: Cut[] = [];

  /** `given` holds the settings of the job's options, which are never overridden. */
  constructor(session: Session, given: Settings = {}) {
    const settingValue = (name: string, absent: string) =>
      normalizeSetting(given[name] ?? session.value(name) ?? absent);
    const maySet = (name: string, value: string) => !(name in given) && session.allows(name, value);

    for (const [mode, scope, limits] of OVERFLOW_MODES) {
      const active = limits.filter((name) => Number(settingValue(name, "0")) !== 0);
      if (settingValue(mode, "throw") === "throw" || active.length === 0) continue;

      const isGiven = mode in given;
      if (!isGiven && active.every((name) => maySet(name, "0"))) {
        for (const name of active) this.overrides[name] = "0";
      } else if (maySet(mode, "throw")) {
        this.overrides[mode] = "throw";
      } else {
        for (const name of active) {
          const value = settingValue(name, "0");
          const text = `${name}=${value} with ${mode}='${settingValue(mode, "")}'`;
          this.cuts.push({ name, value, text, scope, isGiven });
        }
      }
    }

    // The session knows the limit only of a user who cannot lift it.
    if (maySet("limit", "0")) this.overrides.limit = "0";

    for (const [name, harmless, scope] of SWITCHES) {
      const value = settingValue(name, harmless);
      if (value === harmless) continue;

      // The text of a filter may hold a secret.
      const text = name.includes("filter") ? name : `${name}=${value}`;
      if (maySet(name, harmless)) this.overrides[name] = harmless;
      else this.cuts.push({ name, value, text, scope, isGiven: name in given });
    }
  }

  /** Whether the job's own options ask for a shortened answer. */
  get isCutOnRequest(): boolean {
    return this.cuts.some(({ isGiven, scope }) => isGiven && scope !== "stale");
  }

  /** Before a read: throws if its answer could be cut without our noticing, and reports lesser risks. */
  check(scope: Scope, onNotice?: NoticeHandler): void {
    for (const cut of this.cuts) {
      if (cut.scope === "stale") {
        if (cut.isGiven || (scope === "table" && cut.name !== "use_query_cache")) continue;
        const message = `The ClickHouse user has ${cut.text} and may not change it, so rows may be missing.`;
        onNotice?.(clickhouseNotices.read_may_be_stale(message));
      } else if (cut.isGiven) {
        onNotice?.(
          clickhouseNotices.read_may_be_cut(
            `The option "settings" gives ${cut.text}, which can leave rows out.`,
          ),
        );
      } else if ((scope === "query" || cut.scope === "table") && !MEASURED.has(cut.name)) {
        throw cutError(cut, "can leave rows out without an error");
      }
    }
  }

  /** Before a statement that stores what it selects. Its answer has no rows that would show a limit was reached. */
  checkStoring(): void {
    this.check("query");
    const cut = this.cuts.find(({ name, isGiven }) => !isGiven && MEASURED.get(name) === "rows");
    if (cut) throw cutError(cut, "can leave rows out without an error");
  }

  /** After an answer has ended: throws if it reached a limit at which the server stops in silence. */
  checkAnswer(answer: { rows: number; seconds: number }): void {
    for (const cut of this.cuts) {
      const measure = MEASURED.get(cut.name);
      if (measure && !cut.isGiven && answer[measure] >= Number(cut.value)) {
        throw cutError(cut, "has been reached, so the server may have stopped early without an error");
      }
    }
  }
}

/** Whether one of these limits was reached can be told from the answer, so they need not be refused beforehand. */
const MEASURED = new Map<string, "rows" | "seconds">([
  ["limit", "rows"],
  ["max_result_rows", "rows"],
  ["max_execution_time", "seconds"],
]);

function cutError({ text }: Cut, effect: string): VecferryError {
  return new VecferryError(
    "permission_denied",
    `The ClickHouse user's setting ${text} ${effect}. Remove it from the user's profile, or let the user change it (readonly=2).`,
  );
}
