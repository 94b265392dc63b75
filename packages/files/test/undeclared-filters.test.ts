import { parseWhere } from "@vecferry/core";
import { expect, it } from "vitest";
import { writeFile } from "../src/index.ts";
import { outcomeOf, rowsOf, saved, scratch, sparkSchema } from "./scratch.ts";

const FILMS = [1995, 2001, 2010].map((year, id) => ({
  id,
  year,
  payload: { title: `film ${id}`, rating: id * 4 },
}));
const where = (text: string) => ({ filters: parseWhere(text) });

it.each(["jsonl", "csv", "parquet", "arrow"])("tests keys that the schema of %s lacks", async (format) => {
  const path = scratch(`films.${format}`);
  await writeFile(path, FILMS);

  const ids = { schema: sparkSchema({ id: "long" }) };
  expect(await rowsOf(path, ids, where("year > 2000"))).toEqual([{ id: 1 }, { id: 2 }]);
  expect(await rowsOf(path, ids, { ...where("payload.rating = 4 or id = 0"), columns: ["id"] })).toEqual([
    { id: 0 },
    { id: 1 },
  ]);

  const titles = { schema: sparkSchema({ payload: JSON.parse(sparkSchema({ title: "string" })) }) };
  expect(await rowsOf(path, titles, where("payload.rating > 5"))).toEqual([{ payload: { title: "film 2" } }]);
});

it("refuses a column that the file lacks too", async () => {
  const path = saved("a.csv", "id,year\n1,2\n");
  await expect(rowsOf(path, { schema: sparkSchema({ id: "long" }) }, where("yaer = 1"))).rejects.toThrow(
    'no column "yaer"',
  );
});

it("numbers a reject among the rows that pass", async () => {
  const path = saved("a.jsonl", '{"id":1,"n":0}\n{"id":2,"n":1}\nbad\n{"id":4,"n":0}\n{"id":5,"n":1}\nbad\n');
  expect(await outcomeOf(path, { schema: sparkSchema({ id: "long" }) }, where("n = 1"))).toMatchObject({
    rows: [{ id: 2 }, { id: 5 }],
    rejects: [
      { row: 2, location: `${path} line 3` },
      { row: 4, location: `${path} line 6` },
    ],
  });
});
