import type { Film } from "../films.ts";
import { heading, table } from "../report.ts";
import type { Stage } from "../stage.ts";

export async function search({ client, name }: Stage, film: Film): Promise<void> {
  heading(`Films like "${film.facts.Title}", by Qdrant's similarity search`);

  const query = { query: film.id, using: "traits", limit: 5, with_payload: true };
  const { points } = await client.query(name("films"), query);
  table(
    points.map(({ score, payload }) => [
      score.toFixed(2),
      payload?.Title,
      payload?.["Major Genre"],
      payload?.Director,
    ]),
  );
}
