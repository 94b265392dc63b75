import { optionError } from "@vecferry/core";
import picomatch from "picomatch";

/** Tests names against the globs of `--match`. A name must match one of them, and none that begins with `!`. */
export function nameMatcher(globs: readonly string[] = []): (name: string) => boolean {
  if (globs.some((glob) => /^!?$/.test(glob))) throw optionError("--match takes a glob, such as 'shop_*'.");

  const compile = (list: string[]) => picomatch(list, { dot: true, nonegate: true, windows: false });
  const wanted = globs.filter((glob) => !glob.startsWith("!"));
  const isWanted = wanted.length > 0 ? compile(wanted) : () => true;
  const isLeftOut = compile(globs.filter((glob) => glob.startsWith("!")).map((glob) => glob.slice(1)));
  return (name) => isWanted(name) && !isLeftOut(name);
}
