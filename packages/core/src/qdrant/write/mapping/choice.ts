/** The id and vector columns that were picked for a Qdrant target. */
export type ChosenMapping = {
  /** To add to a Qdrant writer's options. */
  options: Record<string, string>;
  /** What was chosen, for the user to read. */
  notes: string[];
};

/** What was chosen for one part of a point, or the question that the user must answer instead. */
export type Choice = ChosenMapping | { question: string };

/** A flag that can be pasted into a shell, whatever the column is called. */
export function flag(name: string, value: string): string {
  return `--to ${name}=${/^[\w.,-]*$/.test(value) ? value : `'${value.replaceAll("'", "'\\''")}'`}`;
}
