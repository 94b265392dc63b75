import {
  type Filter,
  type Literal,
  type NoticeHandler,
  type Plan,
  type Row,
  type ScanRequest,
  type Source,
  VecferryError,
} from "@vecferry/core";
import { type PlanBatch, readPlan } from "../read/read-plan.ts";
import { RowReading } from "../read/row-reading.ts";
import { syncNotices } from "./notices.ts";

const IDS_PER_LOOK_UP = 1000;
/** For more rows than this, reading the whole target is no slower than looking them up. */
const MAX_LOOKED_UP = 20_000;

/** Reads the target of one pass: all of it, or only the rows that pair with a few of the source's. */
export class TargetReader {
  /** The rows read so far. */
  rows = 0;
  /** The ids to look up. It is undefined once there are too many, or if rows have no one id column. */
  private wanted: Set<Literal> | undefined = new Set();

  private constructor(
    private readonly source: Source,
    private readonly request: ScanRequest & { onNotice: NoticeHandler },
    readonly plan: Plan,
  ) {}

  /** Resolves with undefined if the target does not exist yet. */
  static async open(
    source: Source,
    request: ScanRequest & { onNotice: NoticeHandler },
  ): Promise<TargetReader | undefined> {
    try {
      const plan = await source.plan(request);
      return plan.schema.fields.length > 0 ? new TargetReader(source, request, plan) : undefined;
    } catch (error) {
      if (error instanceof VecferryError && error.code === "not_found") return undefined;
      throw error;
    }
  }

  /** The columns that tell the target's rows apart, if its plan names them. */
  get keyColumns(): readonly string[] | undefined {
    return this.plan.sortedBy;
  }

  all(): AsyncGenerator<PlanBatch> {
    return this.read(this.plan);
  }

  /** Notes a row whose counterpart `lookUp` must give. */
  readonly want = (expected: Row): void => {
    const id = this.idColumn === undefined ? undefined : expected[this.idColumn];
    const usable = id !== undefined && typeof id !== "object" && (this.wanted?.size ?? 0) < MAX_LOOKED_UP;
    this.wanted = usable ? this.wanted?.add(id) : undefined;
  };

  /** At least the counterparts of the wanted rows. */
  async *lookUp(): AsyncGenerator<PlanBatch> {
    if (!this.wanted) return yield* this.all();

    const ids = [...this.wanted];
    for (let start = 0; start < ids.length; start += IDS_PER_LOOK_UP) {
      const filter: Filter = {
        op: "in",
        column: [this.idColumn as string],
        values: ids.slice(start, start + IDS_PER_LOOK_UP),
      };
      yield* this.read(await this.source.plan({ ...this.request, filters: [filter] }));
    }
  }

  private get idColumn(): string | undefined {
    return this.plan.uniqueColumn ?? this.plan.sortedBy?.at(-1);
  }

  private async *read(plan: Plan): AsyncGenerator<PlanBatch> {
    const { source, request } = this;
    const { signal, onNotice } = request;
    const onReject = ({ reason }: { reason: string }) =>
      onNotice(
        syncNotices.target_rows_unreadable(
          `Rows of ${source.name} could not be read, and count as missing: ${reason}.`,
        ),
      );

    for await (const read of readPlan(new RowReading(plan, { from: source, signal }), plan.splits, {
      onReject,
      onNotice,
    })) {
      this.rows += read.batch.numRows;
      yield read;
    }
  }
}
