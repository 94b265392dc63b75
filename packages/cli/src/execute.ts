import { type ErrorCode, VecferryError } from "@vecferry/core";
import { loadPlugins } from "@vecferry/locator";
import { EXIT } from "./exit-code.ts";
import { type Flags, isStdout, type Run } from "./flags.ts";
import { type Interruption, watchInterruptions } from "./interruption.ts";
import { failureFacts, untoldNotices } from "./terminal/failure.ts";
import { jsonText } from "./terminal/json-text.ts";
import { tellNotices } from "./terminal/notice-lines.ts";
import { guardTerminal, print, showStatus, tell, warn } from "./terminal/output.ts";

/** Runs a command to the end of the process, turning any failure into a message and an exit code. */
export async function execute(
  command: string,
  load: () => Promise<{ run: Run }>,
  operands: string[],
  flags: Flags,
): Promise<never> {
  const interruption = watchInterruptions();
  const dataOnStdout = isStdout(operands[1]);
  guardTerminal();
  // What a transform or a plug-in logs must not end up among the rows.
  if (flags.transform || flags.plugin) globalThis.console = new console.Console(process.stderr);

  process.removeAllListeners("warning");
  process.on("warning", ({ name, message }) => {
    if (name === "VecferryWarning" || flags.debug) warn(message);
  });

  const crashed = new Promise<never>((_, reject) => {
    process.on("uncaughtException", reject);
    // With nothing left to wait for, Node would end an unfinished command in silence.
    process.on("beforeExit", () => reject(new Error("The command stopped before its work was done.")));
  });

  let code: number;
  try {
    const [{ run }, plugin] = await Promise.all([load(), flags.plugin && loadPlugins(flags.plugin)]);
    code = await Promise.race([run(operands, { ...flags, plugin }, interruption.signal), crashed]);
  } catch (cause) {
    const error = VecferryError.from(cause);
    showStatus("");
    code = exitCode(error, interruption, dataOnStdout);

    if (!interruption.brokenPipe) {
      tellNotices(untoldNotices(error.notices ?? [], error));
      tell(describeError(error, command, flags, operands.includes("-")));
      if (flags.json && dataOnStdout) tell(asJson(error));
      else if (flags.json) await print(asJson(error)).catch(() => {});
    }
  }

  // An open stdin, or a socket that a failure left, must not keep the process.
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))),
  );
  process.exit(code);
}

function exitCode(error: VecferryError, { brokenPipe, exitCode }: Interruption, copying: boolean): number {
  if (brokenPipe) return copying ? EXIT.brokenPipe : EXIT.done;
  return exitCode ?? (error.code === "invalid_option" ? EXIT.usage : EXIT.failed);
}

/** The message of an error, with a hint at the flag that helps. */
export function describeError(error: VecferryError, command: string, flags: Flags, usesPipe = false): string {
  const couldResume = command === "copy" && error.written !== undefined && !flags.checkpoint && !usesPipe;
  const couldSetAside = ["copy", "sync"].includes(command) && !flags.rejects && flags.engine !== "spark";
  const hints: Partial<Record<ErrorCode, string | false>> = {
    // An error about the rows as a whole, such as repeated ids, names no row that could be set aside.
    invalid_row:
      couldSetAside && error.row !== undefined && "To set bad rows aside and go on, add --rejects FILE.",
    aborted: couldResume && "A copy that is begun with --checkpoint FILE can resume.",
    unauthenticated:
      "Each side takes its own secret, as in --from api_key=env:NAME or --to password=env:NAME.",
    internal: !flags.debug && "This may be a bug in vecferry; --debug shows where it happened.",
  };

  const lines = [error.code === "aborted" ? error.message : `Error: ${error.message}`, hints[error.code]];
  return [...lines, ...(flags.debug ? frames(error) : [])].filter(Boolean).join("\n");
}

/** Only where each error arose: the message of a library's error may repeat a request, secrets included. */
function frames(error: unknown): string[] {
  if (!(error instanceof Error)) return [];

  const own = (error.stack ?? "").split("\n").filter((line) => /^\s+at /.test(line));
  return [error.name, ...own, ...frames(error.cause)];
}

function asJson(error: VecferryError): string {
  const { code, notices, cause } = error;
  const verification = code === "mismatch" && !(cause instanceof Error) ? cause : undefined;
  return jsonText({ ok: false, ...failureFacts(error), notices, verification });
}
