import { expect, it } from "vitest";
import released from "./fixtures/exports-0.1.0.json";

const entries = import.meta.glob(["../packages/*/src/index.ts", "../packages/core/src/qdrant/index.ts"]);
const sourceOf = (name: string) => name.replace(/^@vecferry\/([\w-]+)(.*)$/, "../packages/$1/src$2/index.ts");

// The fixture lists each released export, with its members if it is an object, or its options if it is a schema.
it.each(Object.entries(released))(
  "%s still has every export and option of release 0.1.0",
  async (name, exported) => {
    const module = await entries[sourceOf(name)]();

    const missing = Object.entries(exported).flatMap(([key, members]) => {
      if (module[key] === undefined) return [key];
      return members
        .filter((member) => !(member in (module[key].shape ?? module[key])))
        .map((member) => `${key}.${member}`);
    });
    expect(missing).toEqual([]);
  },
);
