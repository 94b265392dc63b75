import { LIMITS } from "../limits.ts";
import { getKey, integer } from "../values/value.ts";
import { VecferryError } from "../vecferry-error.ts";
import type { ColumnPath, Comparison, Filter, Literal } from "./filter.ts";
import { likeFilter } from "./like-pattern.ts";
import { type Token, whereError, whereTokens } from "./where-tokens.ts";

/** Each operator, and what it becomes when its sides are swapped. */
const COMPARISONS: Record<string, [Comparison, Comparison]> = {
  "=": ["=", "="],
  "==": ["=", "="],
  "!=": ["!=", "!="],
  "<>": ["!=", "!="],
  "<": ["<", ">"],
  "<=": ["<=", ">="],
  ">": [">", "<"],
  ">=": [">=", "<="],
};

/** Reads an SQL-like condition, such as `payload.year >= 2020 AND lang IN ('en', 'de')`, as filters. */
export function parseWhere(condition: string): Filter[] {
  const parser = new WhereParser(condition);
  const filter = parser.anyOf(0);
  parser.finish();
  return conjuncts(filter);
}

/**
 * Reads names between commas. One that holds a comma or a dot goes in backticks or double quotes.
 * @internal
 */
export function parseColumns(list: string): ColumnPath[] {
  const item = /((?:`[^`]*`|"[^"]*"|[^,`"])+)(?:,(?!$)|$)/y;
  const columns: ColumnPath[] = [];

  do {
    const name = item.exec(list)?.[1]?.trim();
    if (!name) {
      throw new VecferryError(
        "invalid_option",
        "The columns must be names between commas, such as id,vector.",
      );
    }
    columns.push(name.replace(/`[^`]*`|"((?:[^"]|"")*)"/g, toBackticks));
  } while (item.lastIndex < list.length);
  return columns;
}

function toBackticks(quoted: string, inner: string | undefined): string {
  return inner === undefined ? quoted : `\`${inner.replaceAll('""', '"').replaceAll("`", "``")}\``;
}

/** A source pushes down each filter of a list on its own. */
function conjuncts(filter: Filter): Filter[] {
  return filter.op === "and" ? filter.filters.flatMap(conjuncts) : [filter];
}

class WhereParser {
  private readonly tokens: Token[];
  private index = 0;

  constructor(private readonly source: string) {
    this.tokens = whereTokens(source);
  }

  finish(): void {
    if (this.next.kind !== "end") this.fail("expected AND, OR or the end");
  }

  anyOf(depth: number): Filter {
    return this.series("or", () => this.series("and", () => this.term(depth)));
  }

  private get next(): Token {
    return this.tokens[this.index] as Token;
  }

  private fail(problem: string): never {
    throw whereError(this.source, this.next.at, problem);
  }

  private accept(word: string): boolean {
    const { kind, value } = this.next;
    const found = (kind === "word" || kind === "symbol") && value.toLowerCase() === word;
    if (found) this.index++;
    return found;
  }

  private expect(word: string): void {
    if (!this.accept(word)) this.fail(`expected ${word.toUpperCase()}`);
  }

  private series(op: "and" | "or", part: () => Filter): Filter {
    const filters = [part()];
    while (this.accept(op)) filters.push(part());
    return filters.length > 1 ? { op, filters } : (filters[0] as Filter);
  }

  private term(depth: number): Filter {
    if (depth > LIMITS.depth / 4) this.fail(`it is nested deeper than ${LIMITS.depth / 4} levels`);
    if (this.accept("not")) return { op: "not", filter: this.term(depth + 1) };

    if (this.accept("(")) {
      const filter = this.anyOf(depth + 1);
      this.expect(")");
      return filter;
    }

    if (this.next.kind !== "number" && this.next.kind !== "text") return this.test(this.column());
    const value = this.literal();
    const [, op] = this.comparison() ?? this.fail("expected a comparison such as =");
    return { op, column: this.column(), value };
  }

  private test(column: ColumnPath): Filter {
    const [op] = this.comparison() ?? [];
    if (op) return { op, column, value: this.literal() };

    if (this.accept("is")) {
      const negated = this.accept("not");
      this.expect("null");
      return { op: negated ? "is_not_null" : "is_null", column };
    }

    if (!this.accept("not")) return this.keywordTest(column) ?? this.flag(column);
    return { op: "not", filter: this.keywordTest(column) ?? this.fail("expected IN, BETWEEN or LIKE") };
  }

  private keywordTest(column: ColumnPath): Filter | undefined {
    if (this.accept("in")) {
      this.expect("(");
      const values = [this.literal()];
      while (this.accept(",")) values.push(this.literal());
      this.expect(")");
      return { op: "in", column, values };
    }

    if (this.accept("between")) {
      const low: Filter = { op: ">=", column, value: this.literal() };
      this.expect("and");
      return { op: "and", filters: [low, { op: "<=", column, value: this.literal() }] };
    }

    if (!this.accept("like")) return undefined;
    if (this.next.kind !== "text" && this.next.kind !== "quoted")
      this.fail("expected a pattern such as 'abc%'");
    return likeFilter(column, String(this.literal()));
  }

  /** A column on its own is a test that it is true. */
  private flag(column: ColumnPath): Filter {
    const { kind, value } = this.next;
    if (kind === "end" || /^(and|or|\))$/i.test(value)) return { op: "=", column, value: true };
    return this.fail("expected a comparison, IN, BETWEEN, LIKE or IS NULL");
  }

  private comparison(): [Comparison, Comparison] | undefined {
    const found = this.next.kind === "symbol" ? getKey(COMPARISONS, this.next.value) : undefined;
    if (found) this.index++;
    return found;
  }

  private column(): ColumnPath {
    const parts: Token[] = [];
    do {
      if (!["word", "name", "quoted"].includes(this.next.kind)) this.fail("expected the name of a column");
      parts.push(this.next);
      this.index++;
    } while (this.accept("."));

    // As text, `a.b` also finds a column of that very name.
    const names = parts.map(({ value }) => value);
    return parts.every(({ kind }) => kind === "word") ? names.join(".") : names;
  }

  private literal(): Literal {
    if (this.accept("true")) return true;
    if (this.accept("false")) return false;
    if (!this.accept("date")) this.accept("timestamp");

    const { kind, value } = this.next;
    if (kind === "word" && /^null$/i.test(value))
      this.fail("nothing equals NULL; write IS NULL or IS NOT NULL");
    if (kind !== "number" && kind !== "text" && kind !== "quoted") {
      this.fail("expected a number, true, false, or text in 'single quotes'");
    }
    if (kind === "number" && /[.e]/i.test(value) && !Number.isFinite(Number(value))) {
      this.fail("the number is beyond a 64-bit float");
    }

    this.index++;
    if (kind !== "number") return value;
    return /[.e]/i.test(value) ? Number(value) : integer(BigInt(value));
  }
}
