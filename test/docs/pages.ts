import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

export interface Block {
  language: string;
  /** From `title=NAME` after the language: the block is saved as that file, for later blocks to use. */
  title?: string;
  /** From a following ```text output block: what this one must print. */
  output?: string;
  line: number;
  /** The heading above it. */
  section?: string;
  code: string;
}

export interface Page {
  /** From the repository's root. */
  path: string;
  blocks: Block[];
  /** From a first line `<!-- needs: s3, postgres -->`: servers that take more than Node to start. */
  needs?: string[];
  /** The text outside the blocks. */
  prose: string;
}

const FENCE = /^( *)```(\S*)(.*)\n([\s\S]*?)^\1```$/gm;

export function readPage(path: string): Page {
  const text = readFileSync(join(root, path), "utf8");
  const blocks: Block[] = [];

  for (const match of text.matchAll(FENCE)) {
    const [, indent, language = "", notes = "", body = ""] = match;
    const code = body.replace(new RegExp(`^${indent}`, "gm"), "");
    const previous = blocks.at(-1);

    if (previous && notes.trim() === "output") {
      previous.output = code;
    } else {
      const before = text.slice(0, match.index);
      const line = before.split("\n").length;
      const section = [...before.replace(FENCE, "").matchAll(/^#+ (.*)/gm)].at(-1)?.[1];
      blocks.push({ language, title: /title="?([^"\s]+)/.exec(notes)?.[1], line, section, code });
    }
  }
  const needs = /^<!-- needs: (.*) -->/.exec(text)?.[1]?.split(/, */);
  return { path, blocks, needs, prose: text.replace(FENCE, "") };
}

export function allPages(): Page[] {
  const entries = (folder: string) => (existsSync(join(root, folder)) ? readdirSync(join(root, folder)) : []);
  const readmes = ["packages", "apps"].flatMap((group) =>
    entries(group).map((name) => `${group}/${name}/README.md`),
  );

  const docs = ["docs", "docs/guides"].flatMap((folder) =>
    entries(folder).map((name) => `${folder}/${name}`),
  );

  return [...entries("."), ...docs, ...readmes]
    .filter((path) => path.endsWith(".md") && existsSync(join(root, path)))
    .map(readPage);
}
