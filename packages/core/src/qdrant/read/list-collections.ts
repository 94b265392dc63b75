import type { Client } from "../connection.ts";

export interface CollectionSummary {
  name: string;
  /** About how many points it has. */
  points: number;
  aliases: string[];
}

/** The server's collections, by name. */
export function summariseCollections(client: Client): Promise<CollectionSummary[]> {
  return client.use(undefined, async ({ api }) => {
    const aliases = await api.listAliases();
    const summaries: CollectionSummary[] = [];

    for (const name of (await api.listCollections()).sort()) {
      const points = Number((await api.collectionInfo(name)).points_count ?? 0);
      summaries.push({
        name,
        points,
        aliases: aliases.filter((each) => each.collection_name === name).map((each) => each.alias_name),
      });
    }
    return summaries;
  });
}
