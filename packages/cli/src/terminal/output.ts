import { printable } from "./printable.ts";

const CLEAR_LINE = "\r\x1b[K";
let status = "";

/** Writes a line of data to stdout, and resolves when it has been taken. */
export function print(text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout.write(`${printable(text)}\n`, (error) => (error ? reject(error) : resolve()));
  });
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
