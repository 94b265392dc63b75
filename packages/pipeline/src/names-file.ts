import { existsSync, statSync } from "node:fs";

/** Whether any text in `value`, such as a source's name or its splits, is a path of the file at `path`. */
export function namesFile(value: unknown, path: string): boolean {
  if (!existsSync(path)) return false;
  const file = statSync(path, { bigint: true });

  const visit = (member: unknown): boolean => {
    if (typeof member === "object" && member !== null) return Object.values(member).some(visit);
    if (typeof member !== "string" || !existsSync(member)) return false;

    const other = statSync(member, { bigint: true });
    return other.ino === file.ino && other.dev === file.dev;
  };
  return visit(value);
}
