import { fromSparkSchema } from "@vecferry/core";
import { startClickHouseCluster } from "@vecferry/testkit";
import { expect, it, onTestFinished } from "vitest";
import { sparkCatalog } from "../src/spark-catalog.ts";

it("creates, replaces, renames and drops a table on every server of a cluster", async () => {
  const cluster = await startClickHouseCluster({ version: "25.8" });
  onTestFinished(() => cluster.stop());

  const { signal } = new AbortController();
  const url = cluster.nodes[0]?.url;
  const [plain, clustered] = [
    sparkCatalog({ url }, signal),
    sparkCatalog({ url, cluster: cluster.name }, signal),
  ];
  const table = (name: string) => ({ namespace: "shop", name });
  const properties = { cluster: cluster.name };

  const create = (name: string, column: string) => {
    const schema = fromSparkSchema({
      type: "struct",
      fields: [{ name: column, type: "long", nullable: false }],
    });
    return plain.createTable?.(table(name), { schema, partitioning: [], properties });
  };
  const expectOnEachServer = async (columns: string) => {
    const query = "SELECT concat(table, '.', name) FROM system.columns WHERE database = 'shop'";
    for (const node of cluster.nodes) expect((await node.sql(query)).trim()).toBe(columns);
  };

  // These statements know the cluster only from the table's properties.
  await plain.createNamespace?.("shop", properties);
  await create("orders", "old");
  await create("replacement", "new");
  await plain.replaceTable?.(table("orders"), table("replacement"), properties);
  await create("unfilled", "id");
  await plain.dropTable?.(table("unfilled"), properties);
  await expectOnEachServer("orders.new");

  await clustered.renameTable?.(table("orders"), table("sales"));
  await expectOnEachServer("sales.new");

  await clustered.dropTable?.(table("sales"));
  await expectOnEachServer("");
});
