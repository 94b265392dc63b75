import { statSync } from "node:fs";
import { join } from "node:path";
import { fileSink, fileSource } from "@vecferry/files";
import { compare } from "../compare.ts";
import { collectionSink, copyStep, filmsSource } from "../ends.ts";
import { count, heading } from "../report.ts";
import type { Stage } from "../stage.ts";

export async function backup(stage: Stage): Promise<void> {
  heading("Back the collection up to Parquet, and restore it");
  const path = join(stage.folder, "films.parquet");
  const restored = stage.name("restored");

  await copyStep(stage, "collection → films.parquet", { from: filmsSource(stage), to: fileSink({ path }) });

  const label = `films.parquet (${count(statSync(path).size / 1000)} kB) → collection`;
  await copyStep(stage, label, { from: fileSource({ path }), to: collectionSink(stage, restored) });
  await compare(stage, restored);
}
