import { join } from "node:path";
import { createTempFolder, startS3 } from "@vecferry/testkit";
import { grpcLocator, vecferry } from "../command.ts";
import { checkPoints, fill, startCollection, writing } from "../qdrant.ts";
import { type Contender, type Scenario, shareOf } from "../scenario.ts";
import { USUAL } from "../workloads.ts";

export const objectStorage: Scenario = {
  name: "s3",
  title: "A backup to Parquet and its restore, on disk and in S3",
  async setUp(bench) {
    const count = Math.round(100_000 * bench.scale);
    const source = await startCollection(bench, USUAL);
    const target = { ...source, name: "target" };
    const s3 = await startS3();
    const folder = createTempFolder();
    bench.defer(() => s3.stop());
    bench.defer(() => folder.remove());
    Object.assign(process.env, s3.env);
    await fill(source, count);

    // Each backup has a name of its own, as nightly ones do, and is checked by the restore that follows it.
    function trip(where: string, pathOf: (name: string) => string): [Contender, Contender] {
      let round = 0;
      const path = () => pathOf(`backup-${round}.parquet`);
      const backup: Contender = {
        name: `backup to ${where}`,
        role: "ours",
        points: count,
        before: async () => round++,
        run: async () => (await vecferry("copy", grpcLocator(source), path())).usage,
        check: () => checkPoints(source, count),
      };
      const restore = () => vecferry("copy", path(), grpcLocator(target));
      return [backup, writing(target, `restore from ${where}`, "ours", count, restore)];
    }

    const [diskBackup, diskRestore] = trip("a local file", (name) => join(folder.path, name));
    const [s3Backup, s3Restore] = trip("S3", (name) => `s3://${s3.bucket}/${name}`);
    return {
      contenders: [diskBackup, diskRestore, s3Backup, s3Restore],
      targets: [shareOf(s3Backup.name, diskBackup.name, 80), shareOf(s3Restore.name, diskRestore.name, 80)],
    };
  },
};
