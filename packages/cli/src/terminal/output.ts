import { fstatSync, writeFileSync } from "node:fs";
import { systemCode, VecferryError } from "@vecferry/core";
import { printable } from "./printable.ts";

const CLEAR_LINE = "\r\x1b[K";
let status = "";

/** Writes a line of data to stdout, and resolves when it has been taken. */
export async function print(text: string): Promise<void> {
  const line = `${printable(text)}\n`;
  try {
    // When it leads to a file, `process.stdout` takes a write that a full disk has cut short for a whole one.
    // Without bigint, the stat of a pipe makes Node's next import stop following symbolic links.
    if (fstatSync(1, { bigint: true }).isFile()) return writeFileSync(1, line);
    await new Promise<void>((resolve, reject) => {
      process.stdout.write(line, (error) => (error ? reject(error) : resolve()));
    });
  } catch (cause) {
    const message = `Cannot write standard output (${systemCode(cause)}); is the disk full?`;
    throw new VecferryError("io", message, { cause });
  }
}

/** Writes a message to stderr, above the status line if there is one. */
export function tell(message: string): void {
  process.stderr.write(`${status && CLEAR_LINE}${printable(message)}\n${status}`);
}

export function warn(message: string): void {
  tell(`Warning: ${message}`);
}

/** Replaces the last line of a terminal. The empty text removes it. */
export function showStatus(line: string): void {
  if (line !== status) process.stderr.write(CLEAR_LINE + line);
  status = line;
}

/** When stdout is a terminal, makes whatever a file sink writes there printable. Pipes get the exact bytes. */
export function guardTerminal(): void {
  if (!process.stdout.isTTY) return;

  const decoder = new TextDecoder();
  const write = process.stdout.write.bind(process.stdout) as (text: string, ...rest: unknown[]) => boolean;
  process.stdout.write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
    const text = typeof chunk === "string" ? chunk : decoder.decode(chunk, { stream: true });
    const done = rest.find((each) => typeof each === "function");
    return write(printable(text.replaceAll("\r\n", "\n")), done);
  };
}
