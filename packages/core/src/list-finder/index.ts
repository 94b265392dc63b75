export { type FoundList, ListFinder, type ListFinderOptions } from "./list-finder.ts";
export { keepParsedAhead, type MarkedJson } from "./parsed-ahead.ts";
export { textAround } from "./text-around.ts";
