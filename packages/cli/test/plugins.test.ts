import { expect, it } from "vitest";
import { workspace } from "./command.ts";

// docs/write-a-connector.md copies rows with a whole connector. This one only has a server.
const PLUGIN = `
  const source = { schema: { shape: {} }, create() { throw new Error("no rows here"); } };
  const leftovers = ["stuck", "old"].map((name) => ({ name, description: "staging table" }));

  exports.connector = {
    name: "mystore",
    schemes: ["mystore"],
    parseUrl: (url) => ({ url }),
    source,
    server: {
      list: async ({ options }) => [{ table: options.greeting }],
      listLeftovers: async () => [...leftovers, { name: "busy", description: "staging table", keptBecause: "In use." }],
      async removeLeftover(_, { name }) {
        if (name === "stuck") throw new Error("It is locked.");
        require("node:fs").writeFileSync(name, "removed");
      },
    },
  };`;

it("--plugin adds a connector to the help and to a server's commands, wherever the flag stands", async () => {
  const { run, write, read } = await workspace();
  write("mystore.cjs", PLUGIN);
  const plugin = ["--plugin", "mystore.cjs"];

  const [help, list, clean, missing] = await Promise.all([
    run(...plugin, "copy", "--help"),
    run("ls", "mystore://host", ...plugin, "--from", "greeting=hello"),
    run(...plugin, "clean", "mystore://host", "--yes"),
    run("help", "--plugin", "absent.js"),
  ]);

  expect(help.stdout).toContain("mystore://");
  expect(list).toMatchObject({ code: 0, stdout: "hello\n" });
  expect(clean).toEqual({
    code: 1,
    stdout:
      "stuck: staging table. Not removed: It is locked.\nold: staging table. Removed.\nbusy: staging table. Kept: In use.\n",
    stderr: "Removed 1 of 3 leftovers.\n",
  });
  expect(read("old")).toBe("removed");
  expect(missing).toMatchObject({ code: 2, stderr: expect.stringContaining('"absent.js" was not found') });
});
