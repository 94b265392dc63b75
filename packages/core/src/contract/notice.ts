/** Something that a job changed, dropped, merged or cannot promise. */
export interface Notice {
  /** A fixed word in snake_case that a program can test. */
  code: string;
  message: string;
  /** How many rows, values or settings it concerns. */
  count: number;
}

/**
 * How grave a notice is. A strict job fails at a `loss` or a `change`.
 *
 * - `loss`: rows, values or settings did not arrive, or may not have.
 * - `change`: they arrived, but not as they were.
 * - `caution`: nothing was lost or changed, but the user should know.
 */
export type NoticeKind = "loss" | "change" | "caution";

/** A notice as a connector reports it. Reports with the same code and message add up to one notice. */
export interface NoticeReport extends Notice {
  kind: NoticeKind;
  /** The source may have whole rows that the read does not give, so `sync` deletes nothing without `force`. */
  missesRows?: boolean;
}

/** Receives a report. In a strict job it throws at a loss or a change, so let its errors pass. */
export type NoticeHandler = (report: NoticeReport) => void;

export interface NoticeDefinition extends Pick<NoticeReport, "kind" | "missesRows"> {
  /** One or two sentences for the table of codes in the docs. */
  meaning: string;
}

/** Makes a report of one code. Leave the count out of the message, so that reports can add up. */
export type NoticeMaker = ((message: string, count?: number) => NoticeReport) & NoticeDefinition;

/** Declares the notices that a package can give. Each key is a code. */
export function defineNotices<Code extends string>(
  definitions: Record<Code, NoticeDefinition>,
): Record<Code, NoticeMaker> {
  const makers = Object.entries<NoticeDefinition>(definitions).map(([code, definition]) => {
    const { meaning, ...traits } = definition;
    const make = (message: string, count = 1) => ({ code, ...traits, message, count });
    return [code, Object.assign(make, definition)];
  });
  return Object.fromEntries(makers);
}

/** The handler to report to. A caller that only listens for warnings gets each message once. */
export function noticeHandler(
  onNotice: NoticeHandler | undefined,
  onWarning?: (message: string) => void,
): NoticeHandler {
  if (onNotice) return onNotice;

  const told = new Set<string>();
  return ({ message }) => {
    if (!onWarning || told.has(message)) return;
    told.add(message);
    onWarning(message);
  };
}
