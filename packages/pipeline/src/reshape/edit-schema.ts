import {
  childFields,
  fieldKind,
  inferSchema,
  isListType,
  itemField,
  optionError,
  resolvePath,
} from "@vecferry/core";
import { DataType, type Field, Schema } from "apache-arrow";
import { fitsField } from "../read/transformed-schema.ts";
import type { OutputColumn } from "./column-rebuilder.ts";
import { buildableField, hasRestField, indexOfField, jsonField, putField, takeField } from "./edit-fields.ts";
import { type Edit, isInside, type Path, pathText } from "./edits.ts";

/** An edit with its paths resolved against the columns that there are when it runs. */
export interface ResolvedEdit {
  edit: Edit;
  path: Path;
  /** Where a rename or a set stores its value. */
  destination: Path;
  /** The schema proves that some row has the path, or the edit needs no such row. */
  certain: boolean;
}

export function missingPathError({ op, path }: Edit, hint: string): Error {
  return optionError(`No row has "${pathText(path)}", which the option "${op}" names.${hint}`);
}

/**
 * Follows the edits through a schema. It finds the columns that come out, and which of them are input columns whose
 * values no edit reaches, so that their memory can be passed on as it is.
 */
export class EditedSchema {
  readonly edits: ResolvedEdit[];
  /** The indices of the input columns whose values must be read. */
  readonly readColumns = new Set<number>();
  private fields: Field[];
  /** For each column that is so far unchanged but for its name, its index in the input. */
  private readonly unchanged: Map<string, number>;
  /** Paths that were stored among the keys of the rest column. */
  private readonly pathsInRest: Path[] = [];

  constructor(input: Schema, edits: readonly Edit[]) {
    this.fields = [...input.fields];
    this.unchanged = new Map(input.fields.map(({ name }, index) => [name, index]));
    this.edits = edits.map((edit) => this.follow(edit));

    // A later edit may have given such a key's parent a column of its own.
    for (const path of this.pathsInRest.filter(([name]) => indexOfField(this.fields, name) >= 0)) {
      this.fields = putField(this.fields, path, jsonField(""), { replace: (old) => old });
    }
    if (this.fields.length === 0) throw optionError('The option "drop" leaves no column to write.');
  }

  columns(): OutputColumn[] {
    return this.fields.map((field) => {
      const from = this.unchanged.get(field.name);
      return from === undefined ? { field: buildableField(field) } : { field, from };
    });
  }

  private follow(edit: Edit): ResolvedEdit {
    const schema = new Schema(this.fields);
    const path = resolvePath(edit.path, schema);
    if (edit.op === "set") return this.followSet(edit, path);

    const position = indexOfField(this.fields, path[0]);
    const { fields, taken, certain } = takeField(this.fields, path, (hint) => missingPathError(edit, hint));
    const destination = edit.op === "rename" ? resolvePath(edit.to, schema) : [];
    const wholeColumn = path.length === 1 && certain;

    const origin = this.unchanged.get(path[0] as string);
    const passesOn =
      wholeColumn && (edit.op === "drop" || (destination.length === 1 && !hasRestField(fields)));
    if (passesOn) this.unchanged.delete(path[0] as string);
    else this.change(path);
    this.fields = fields;

    if (edit.op === "rename") {
      const replace = (old: Field) => {
        if (isInside(path, destination) && (fieldKind(old) === "json" || isHollow(old))) return taken;
        if (DataType.isNull(old.type)) return taken;
        const problem = `"${pathText(edit.path)}" cannot be renamed to "${pathText(edit.to)}", which exists`;
        throw optionError(`${problem}. Drop that, or choose another name.`);
      };
      this.put(destination, taken, replace, wholeColumn ? position : undefined);
      if (passesOn && origin !== undefined) this.unchanged.set(destination[0] as string, origin);
    }
    return { edit, path, destination, certain };
  }

  private followSet(edit: Extract<Edit, { op: "set" }>, path: Path): ResolvedEdit {
    const inferred = inferSchema([{ value: edit.value }]).fields[0] as Field;
    const replace = (old: Field) => (fitsField(buildableField(old), [edit.value]) ? old : inferred);

    this.put(path, hasRestField(this.fields) && !this.hasColumn(path) ? jsonField("") : inferred, replace);
    return { edit, path, destination: path, certain: true };
  }

  private put(path: Path, field: Field, replace: (old: Field) => Field, position?: number): void {
    this.change(path);

    // Other rows may have any keys under that name, which only the rest column can hold. Vectors stay typed.
    const needsNoType = fieldKind(field) === "json" || (path.length > 1 && !holdsFloatLists(field));
    if (hasRestField(this.fields) && !this.hasColumn(path) && needsNoType) {
      if (path.length > 1) this.pathsInRest.push(path);
    } else {
      this.fields = putField(this.fields, path, field, { replace, position });
    }
  }

  private hasColumn([name]: Path): boolean {
    return indexOfField(this.fields, name) >= 0;
  }

  /** Notes that the values change in the column that holds a path. */
  private change(path: Path): void {
    const rest = this.fields.find((field) => fieldKind(field) === "rest");
    const name = (this.hasColumn(path) ? path[0] : rest?.name) as string;

    const index = this.unchanged.get(name);
    if (index !== undefined) this.readColumns.add(index);
    this.unchanged.delete(name);
  }
}

function isHollow({ type }: Field): boolean {
  return DataType.isStruct(type) && childFields(type).every(isHollow);
}

function holdsFloatLists({ type }: Field): boolean {
  return (
    (isListType(type) && DataType.isFloat(itemField(type).type)) || childFields(type).some(holdsFloatLists)
  );
}
