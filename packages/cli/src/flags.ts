import { optionError, setKey, suggestion, WRITE_MODES, type WriteMode } from "@vecferry/core";
import { type Options, resolveOptions } from "@vecferry/locator";
import { warn } from "./terminal/output.ts";

/** The flags of all commands, as commander gives them. */
export interface Flags {
  from?: string[];
  to?: string[];
  param?: string[];
  columns?: string[];
  where?: string[];
  limit?: string;
  rename?: string[];
  drop?: string[];
  set?: string[];
  transform?: string[];
  mode?: string;
  rejects?: string;
  maxRejects?: string;
  strict?: boolean;
  rate?: string;
  checkpoint?: string;
  concurrency?: string;
  verify?: boolean;
  allowExtra?: boolean;
  dryRun?: boolean;
  all?: boolean;
  match?: string[];
  delete?: boolean;
  force?: boolean;
  watch?: string;
  untilEqual?: boolean;
  sinceField?: string;
  sinceOverlap?: string;
  engine?: string;
  master?: string;
  yes?: boolean;
  /** The absolute paths of the plug-ins, which have been loaded. */
  plugin?: string[];
  json?: boolean;
  quiet?: boolean;
  debug?: boolean;
}

/** What a command's module exports. It resolves with the exit code. */
export type Run = (operands: string[], flags: Flags, signal: AbortSignal) => Promise<number>;

/** The `KEY=VALUE` pairs of a flag. A malformed one is not repeated, since it may be a secret on its own. */
export function readPairs(flag: string, pairs: readonly string[] = []): Record<string, string> {
  const options: Record<string, string> = {};

  for (const pair of pairs) {
    const [, name, value = ""] = /^\s*([\w.-]+)\s*=(.*)$/s.exec(pair) ?? [];
    // The padding of a key in base64 makes it look like a pair.
    if (name === undefined || /^[\w-]{20,}==$|^[\w-]{40,}=$/.test(pair))
      throw optionError(`${flag} takes KEY=VALUE. Repeat the flag for each pair.`);

    const earlier = Object.keys(options).findLast((key) => key.toLowerCase() === name.toLowerCase());
    if (flag !== "--param" && earlier !== undefined && options[earlier] !== value) {
      warn(`${flag} gives "${name}" twice, and only the last value counts. Write a list as ${name}=a,b.`);
      delete options[earlier];
    }
    setKey(options, name, value);
  }
  return options;
}

export function connectorOptions(flags: Flags, side: "from" | "to"): Options {
  return resolveOptions(readPairs(`--${side}`, flags[side]));
}

export function readCount(flag: string, text: string | undefined, min: number): number | undefined {
  if (text === undefined) return undefined;

  const count = /^\d+(_\d+)*$/.test(text) ? Number(text.replaceAll("_", "")) : Number.NaN;
  if (Number.isSafeInteger(count) && count >= min) return count;
  throw optionError(`${flag} must be a whole number, ${min} or more.`);
}

export function readChoice<T extends string>(flag: string, text: string, choices: readonly T[]): T {
  const choice = choices.find((each) => each === text.toLowerCase());
  if (choice) return choice;
  throw optionError(`${flag} must be one of ${choices.join(", ")}.${suggestion(text, choices)}`);
}

/** The mode that `--mode` names. Without the flag, the target's own option decides, and else it is append. */
export function readMode({ mode }: Flags): WriteMode | undefined {
  return mode === undefined ? undefined : readChoice("--mode", mode, WRITE_MODES);
}

/** Whether a copy writes its rows to stdout, so that nothing else may go there. */
export function isStdout(target: string | undefined): boolean {
  return ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].includes(target ?? "");
}
