import { VecferryError } from "../vecferry-error.ts";

export interface Token {
  /** `text` stands in single quotes, `quoted` in double quotes, and `name` in backticks. */
  kind: "word" | "number" | "text" | "quoted" | "name" | "symbol" | "end";
  /** Without its quotes. */
  value: string;
  at: number;
}

const PATTERNS: readonly [Token["kind"], RegExp][] = [
  ["number", /[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?![\p{L}\p{N}_])/iuy],
  ["word", /[\p{L}\p{M}\p{N}_$]+/uy],
  ["text", /'(?:[^']|'')*'/y],
  ["quoted", /"(?:[^"]|"")*"/y],
  ["name", /`(?:[^`]|``)*`/y],
  ["symbol", /<=|>=|<>|!=|==|[=<>(),.]/y],
];

export function whereError(source: string, at: number, problem: string): VecferryError {
  const rest = source.slice(at, at + 30);
  const place = rest === "" ? "at its end" : `at character ${at + 1} (${rest})`;
  return new VecferryError("invalid_option", `The condition cannot be read ${place}: ${problem}.`);
}

/** The tokens of a condition, closed by one of kind `end`. */
export function whereTokens(source: string): Token[] {
  const tokens: Token[] = [];

  for (let at = 0; at < source.length; ) {
    if (/\s/.test(source.charAt(at))) {
      at++;
      continue;
    }

    // Digits next to a name's dot are a key, as in `payload.2024`.
    const last = tokens.at(-1);
    const inPath = last?.kind === "symbol" ? last.value === "." : /\S\./.test(source.slice(at - 1, at + 1));
    const [kind, text] = match(source, at, inPath);

    const quote = /^['"`]/.exec(text)?.[0];
    tokens.push({ kind, at, value: quote ? text.slice(1, -1).replaceAll(quote + quote, quote) : text });
    at += text.length;
  }
  return [...tokens, { kind: "end", value: "", at: source.length }];
}

function match(source: string, at: number, inPath: boolean): [Token["kind"], string] {
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = at;
    const text = kind === "number" && inPath ? undefined : pattern.exec(source)?.[0];
    if (text !== undefined) return [kind, text];
  }

  const problem = /['"`]/.test(source.charAt(at))
    ? "this quote is never closed"
    : "use AND, OR, NOT and comparisons, with text in 'single quotes' and odd names in `backticks`";
  throw whereError(source, at, problem);
}
