import { rm } from "node:fs/promises";
import { type Checkpoint, writeCheckpoint } from "./checkpoint-file.ts";

/** The most work that a kill makes the next run repeat, besides what was in flight. */
const INTERVAL_MS = 200;

/** Keeps a checkpoint file up to date, one write at a time. */
export class Checkpointer {
  private queue: Promise<unknown> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;
  private dueAt = 0;

  constructor(
    readonly path: string,
    private readonly snapshot: () => Checkpoint,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  /** Asks for a write soon. */
  touch(): void {
    this.timer ??= setTimeout(
      () => this.save().catch(this.onFailure),
      Math.max(0, this.dueAt - performance.now()),
    );
  }

  save(): Promise<void> {
    clearTimeout(this.timer);

    const saved = this.queue.then(async () => {
      clearTimeout(this.timer);
      this.timer = undefined;

      const started = performance.now();
      this.dueAt = started + INTERVAL_MS;
      const written = writeCheckpoint(this.path, this.snapshot());
      const busy = performance.now() - started;

      // A plan of very many splits must not make the job spend its time on checkpoints.
      this.dueAt += busy * 10;
      await written;
    });
    this.queue = saved.catch(() => {});
    return saved;
  }

  async remove(): Promise<void> {
    clearTimeout(this.timer);
    await this.queue;
    await rm(this.path, { force: true });
  }
}
