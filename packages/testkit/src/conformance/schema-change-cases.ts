import type { Row } from "@vecferry/core";
import { Field, Float64, Int64, Utf8 } from "apache-arrow";
import type { Connector } from "./connector.ts";
import { filmFields, films } from "./dataset.ts";
import type { Cases, Check } from "./trial.ts";

/** An append whose columns differ from the target's may be refused, but it must not lose or change a value. */
export function schemaChangeCases({ lacks = [] }: Connector): Cases {
  const [old, fresh] = [films(1, 30), films(101, 130)];
  const [title, year, rating, seen] = filmFields() as [Field, Field, Field, Field];
  const genre = new Field("genre", new Utf8(), true);
  const votes = new Field("votes", new Int64(), true);
  const fractionalYear = new Field("year", new Float64(), true);

  /** The fields in which the rows of both jobs can be compared. */
  const allFields = [title, fractionalYear, rating, seen, genre, votes];

  const appending = (fields: Field[], change: (row: Row) => Row): Check | false =>
    !lacks.includes("append") &&
    (async (trial) => {
      await trial.write(old);
      const { refused, announced, accepted } = await trial
        .withFields(fields)
        .offer(fresh.map(change), "append");

      const { data } = trial.withFields(allFields);
      const read = await trial.read({ shape: "open" });
      const added = read.filter(({ id }) => Number(id) > old.length);
      data.assertRows(
        read.filter((row) => !added.includes(row)),
        old,
        "The old rows",
      );

      // A job that failed halfway may have added some of its rows, and those must be right.
      const expected = refused ? accepted.filter(({ id }) => added.some((row) => row.id === id)) : accepted;
      if (!announced) data.assertRows(added, expected, "The appended rows");
    });

  return {
    "an append with its columns in another order is refused or exact": appending(
      [seen, rating, year, title],
      (row) => row,
    ),
    "an append with a further column is refused or exact": appending([...filmFields(), genre], (row) => ({
      ...row,
      genre: `genre ${row.id}`,
    })),
    "an append that lacks a column is refused or exact": appending(
      [year, rating, seen],
      ({ title: _title, ...row }) => row,
    ),
    "an append with a renamed column is refused or exact": appending(
      [title, votes, rating, seen],
      ({ year: moved = null, ...row }) => ({ ...row, votes: moved }),
    ),
    "an append with fractions for a column of integers is refused or exact": appending(
      [title, fractionalYear, rating, seen],
      (row) => ({ ...row, year: Number(row.id) + 0.5 }),
    ),

    "an overwrite with other columns is refused, or brings them":
      !lacks.includes("overwrite") &&
      (async (trial) => {
        await trial.write(old);
        const rows = fresh.map(({ id = null, vector = null }) => ({ id, vector, genre: `genre ${id}` }));
        const { refused, announced, accepted } = await trial.withFields([genre]).offer(rows, "overwrite");
        if (announced && !refused) return;

        const read = await trial.read({ shape: "open" });
        trial.withFields(allFields).data.assertRows(read, refused ? old : accepted, "After the overwrite");
      }),
  };
}
