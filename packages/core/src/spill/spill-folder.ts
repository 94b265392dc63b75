import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/**
 * A private temporary folder, made when it is first needed and removed even if the process exits early.
 * @internal
 */
export class SpillFolder {
  private path: string | undefined;
  private stems = 0;

  /** Gives the beginning of paths that no other caller uses. */
  newStem(): () => string {
    const name = String(this.stems++);

    return () => {
      if (this.path === undefined) {
        this.path = mkdtempSync(join(tmpdir(), "vecferry-spill-"));
        process.once("exit", this.remove);
      }
      return join(this.path, name);
    };
  }

  readonly remove = (): void => {
    process.off("exit", this.remove);
    if (this.path !== undefined) rmSync(this.path, { recursive: true, force: true });
  };
}
