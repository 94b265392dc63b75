import { setTimeout as delay } from "node:timers/promises";
import { copy, type SyncResult, sync } from "@vecferry/pipeline";
import { qdrantSource } from "@vecferry/reader-grpc";
import { compare } from "../compare.ts";
import { collectionSink, copyStep, filmsSource } from "../ends.ts";
import type { Film } from "../films.ts";
import { count, heading, note } from "../report.ts";
import type { Stage } from "../stage.ts";

export async function liveMigration(stage: Stage): Promise<void> {
  heading("Migrate a collection while an application keeps writing to it");
  const { grpc, signal } = stage;
  const [old, moved] = [stage.name("old"), stage.name("new")];
  await copy({ from: filmsSource(stage), to: collectionSink(stage, old), signal });

  const source = (collection: string) => qdrantSource({ ...grpc, collection, with_vectors: true });
  const sides = { from: source(old), to: collectionSink(stage, moved) };
  const catchUp = () => sync({ ...sides, target: source(moved), delete: true, signal });

  const application = startApplication(stage, old);
  try {
    await copyStep(stage, "copy, under writes", sides);
    await application.nextWrites();
    note(`sync, under writes: ${countsText(await catchUp())}`);
    await application.nextWrites();
  } finally {
    await application.stop();
  }

  const last = await catchUp();
  note(`sync, with the writes stopped: ${countsText(last)}`);
  note(`The writes had to pause for ${last.seconds.toFixed(1)} s.`);
  await compare({ ...stage, films: [...application.films.values()] }, moved);
}

function countsText({ added, changed, deleted, unchanged }: SyncResult): string {
  return `${added} added, ${changed} changed, ${deleted} deleted, ${count(unchanged)} unchanged`;
}

/** Adds, changes and deletes films through the official client. `films` is what the collection should then hold. */
function startApplication({ client, films: original }: Stage, collection: string) {
  const films = new Map(original.map((film) => [film.id, film]));
  let stopped = false;
  let rounds = 0;

  async function writeRound(): Promise<void> {
    const pick = (step: number) => original[(rounds * step) % original.length] as Film;
    const [rated, gone] = [pick(37), pick(101)];
    const written = [
      { ...rated, facts: { ...rated.facts, "IMDB Votes": rounds } },
      { ...gone, id: 100_000 + rounds },
    ];

    const points = written.map(({ id, traits, words, facts }) => ({
      id,
      vector: { traits: [...traits], words: { indices: [...words.indices], values: [...words.values] } },
      payload: facts,
    }));
    await client.upsert(collection, { points, wait: true });
    await client.delete(collection, { points: [gone.id], wait: true });

    for (const film of written) films.set(film.id, film);
    films.delete(gone.id);
  }

  const writing = (async () => {
    for (; !stopped; rounds++) await writeRound().then(() => delay(20));
  })();
  // `stop` reports a failure.
  writing.catch(() => {
    stopped = true;
  });

  return {
    films,
    /** Waits until a few more writes have landed. */
    async nextWrites(): Promise<void> {
      for (const goal = rounds + 5; rounds < goal && !stopped; ) await delay(20);
    },
    stop(): Promise<void> {
      stopped = true;
      return writing;
    },
  };
}
