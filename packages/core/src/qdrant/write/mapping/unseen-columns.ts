import { suggestion } from "../../../options/suggestion.ts";
import type { Row } from "../../../values/value.ts";
import { VecferryError } from "../../../vecferry-error.ts";
import type { FieldPath } from "./field-path.ts";
import { type Mapping, mappedFields } from "./mapping.ts";

/**
 * Plain objects have no schema to check the options against, and a row may lack a named vector. So a misspelt
 * column shows only as one that no row has.
 */
export class UnseenColumns {
  readonly fields: Set<FieldPath>;

  constructor(private readonly mapping: Mapping) {
    const checkedInEachRow = [
      ...mapping.id,
      ...mapping.vectors.filter(({ required }) => required).map(({ field }) => field),
    ];
    this.fields = new Set(mappedFields(mapping).filter((field) => !checkedInEachRow.includes(field)));
  }

  see(row: Row): void {
    for (const field of this.fields) {
      const { dimensions } = this.mapping.vectors.find((vector) => vector.field === field) ?? {};
      const seen = dimensions
        ? Object.keys(row).some((key) => dimensions.has(key))
        : field.read(row) !== undefined;
      if (seen) this.fields.delete(field);
    }
  }

  /** Throws if the first row lacks a vector's column and has a list under a name much like it. */
  checkSpelling(first: Row): void {
    const lists = Object.keys(first).filter(
      (key) => !this.mapping.isTaken(key) && typeof first[key] === "object" && first[key] !== null,
    );

    for (const { field } of this.mapping.vectors) {
      const hint = this.fields.has(field) && !field.isNested && suggestion(field.name, lists);
      if (!hint) continue;

      const message = `The first row has no column "${field.name}".${hint} If not, set it to null there.`;
      throw new VecferryError("invalid_option", message, { column: field.name });
    }
  }
}
