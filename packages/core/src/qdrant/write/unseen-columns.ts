import { suggestion } from "../../options/suggestion.ts";
import { getKey, type Row } from "../../values/value.ts";
import { VecferryError } from "../../vecferry-error.ts";
import { type Mapping, mappedColumns } from "./mapping.ts";

/**
 * Plain objects have no schema to check the options against, and a row may lack a named vector. So a misspelt
 * column shows only as one that no row has.
 */
export class UnseenColumns {
  readonly names: Set<string>;

  constructor(private readonly mapping: Mapping) {
    const checkedInEachRow = [
      mapping.id,
      ...mapping.vectors.filter(({ required }) => required).map(({ column }) => column),
    ];
    this.names = new Set(mappedColumns(mapping).filter((name) => !checkedInEachRow.includes(name)));
  }

  /** Throws if the first row lacks a vector's column and has a list under a name much like it. */
  see(row: Row, first: boolean): void {
    for (const name of this.names) if (getKey(row, name) !== undefined) this.names.delete(name);
    if (!first) return;

    const lists = Object.keys(row).filter(
      (key) => !this.mapping.taken.has(key) && typeof row[key] === "object" && row[key] !== null,
    );
    for (const { column } of this.mapping.vectors) {
      const hint = this.names.has(column) && suggestion(column, lists);
      if (hint)
        throw new VecferryError(
          "invalid_option",
          `The first row has no column "${column}".${hint} If not, set it to null there.`,
          { column },
        );
    }
  }
}
