// Splits SQL into its words, as far as finding names, constants and brackets needs it.

export interface Token {
  /** A `name` was in quotes, and a `word` was not. */
  readonly kind: 'string' | 'name' | 'word' | 'number' | 'sign';
  /** Without any quotes. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** How a database quotes, beyond the standard. */
export type Quoting = 'standard' | 'backslashes' | 'brackets';

function patternFor(quoting: Quoting): RegExp {
  const text = quoting === 'backslashes' ? String.raw`'(?:[^'\\]|''|\\.)*'` : `'(?:[^']|'')*'`;
  const name = ['"(?:[^"]|"")*"', '`(?:[^`]|``)*`', ...(quoting === 'brackets' ? [String.raw`\[[^\]]*\]`] : [])];
  const kinds = [
    `(?<string>${text})`,
    `(?<name>${name.join('|')})`,
    String.raw`(?<number>(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)`,
    String.raw`(?<word>[\p{L}_][\p{L}\d_$]*)`,
    String.raw`(?<sign>::|->>?|[<>=!~*|&@?#]+|\S)`,
  ];
  return new RegExp([String.raw`--[^\n]*|/\*.*?\*/`, ...kinds].join('|'), 'gisu');
}

const PATTERNS = {
  standard: patternFor('standard'),
  backslashes: patternFor('backslashes'),
  brackets: patternFor('brackets'),
};
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', 0: '\0', '%': '\\%', _: '\\_' };

function unquoted(raw: string, quoting: Quoting): string {
  const mark = raw.at(-1) as string;
  const inner = raw.slice(1, -1);
  if (quoting !== 'backslashes' || mark !== "'") return inner.replaceAll(mark + mark, mark);
  return inner.replace(/''|\\(.)/gs, (_, char = "'") => ESCAPES[char] ?? char);
}

export function tokensOf(sql: string, quoting: Quoting): Token[] {
  return [...sql.matchAll(PATTERNS[quoting])].flatMap(({ 0: raw, index: start, groups = {} }) => {
    const kind = Object.keys(groups).find((name) => groups[name] !== undefined) as Token['kind'] | undefined;
    const text = kind === 'string' || kind === 'name' ? unquoted(raw, quoting) : raw;
    return kind ? { kind, text, start, end: start + raw.length } : [];
  });
}

export function isWord(token: Token | undefined, ...words: string[]): boolean {
  return token?.kind === 'word' && words.includes(token.text.toLowerCase());
}

export function isSign(token: Token | undefined, sign: string): boolean {
  return token?.kind === 'sign' && token.text === sign;
}

export function isIdentifier(token: Token | undefined): token is Token {
  return token?.kind === 'name' || token?.kind === 'word';
}

/** The place of the bracket that closes the one at `open`. */
export function closing(tokens: readonly Token[], open: number): number {
  for (let i = open, depth = 0; i < tokens.length; i++) {
    depth += Number(isSign(tokens[i], '(')) - Number(isSign(tokens[i], ')'));
    if (depth === 0) return i;
  }
  return tokens.length - 1;
}

/** Those of some columns that the SQL names. A type or a function may have a column's name. */
export function namedIn(tokens: readonly Token[], columns: readonly string[]): string[] {
  const used = tokens.filter(
    (token, i) => isIdentifier(token) && !isSign(tokens[i - 1], '::') && !isSign(tokens[i + 1], '('),
  );
  const names = new Set(used.map(({ text }) => text.toLowerCase()));
  return columns.filter((column) => names.has(column.toLowerCase()));
}

/** The texts and numbers in some SQL, without the wildcards at the ends of a pattern. */
export function constantsIn(tokens: readonly Token[]): (string | number)[] {
  const found = tokens.flatMap(({ kind, text }): (string | number)[] => {
    if (kind === 'number') return [Number(text)];
    if (kind !== 'string' || text.length > 60) return [];
    return /^-?\d+(\.\d+)?$/.test(text) ? [text, Number(text)] : [text.replace(/^%|%$/g, '')];
  });
  return [...new Set(found)].filter((value) => value !== '');
}

/** The checks in the statement that makes a table. One without a name goes by its text, as in SQLite's errors. */
export function checksIn(statement: string, quoting: Quoting): { name: string; sql: string }[] {
  const tokens = tokensOf(statement, quoting);
  return tokens.flatMap((token, i) => {
    if (!isWord(token, 'check') || !isSign(tokens[i + 1], '(')) return [];
    const sql = statement.slice((tokens[i + 1] as Token).end, tokens[closing(tokens, i + 1)]?.start).trim();
    return { name: isWord(tokens[i - 2], 'constraint') ? (tokens[i - 1] as Token).text : sql, sql };
  });
}
