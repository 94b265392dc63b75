export const count = (value: number) => Math.round(value).toLocaleString("en-US");

export function heading(text: string): void {
  console.log(`\n${text}`);
}

export function note(text: string): void {
  console.log(`  ${text}`);
}

/** Runs work that gives its number of rows. Shows progress on a terminal, and the rate at the end. */
export async function step(
  label: string,
  total: number,
  work: (progress: (rows: number) => void) => Promise<number>,
): Promise<void> {
  const started = performance.now();
  const redraw = (text: string) => process.stderr.isTTY && process.stderr.write(`\r\x1b[K${text}`);
  const bar = (rows: number) => "█".repeat(Math.min(20, (20 * rows) / total)).padEnd(20, "░");

  const rows = await work((done) => redraw(`  ${label.padEnd(44)} ${bar(done)} ${count(done)}`)).finally(() =>
    redraw(""),
  );
  const rate = rows / ((performance.now() - started) / 1000);
  note(`${label.padEnd(44)} ${count(rows).padStart(5)} rows ${count(rate).padStart(8)} rows/s`);
}

export function table(rows: readonly (readonly unknown[])[]): void {
  const cells = rows.map((row) => row.map((cell) => String(cell ?? "")));
  const width = (column: number) => Math.max(...cells.map((row) => row[column]?.length ?? 0));

  for (const row of cells)
    note(
      row
        .map((cell, column) => cell.padEnd(width(column)))
        .join("  ")
        .trimEnd(),
    );
}
