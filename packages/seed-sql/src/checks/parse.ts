// Parses the expression of a check. The parser is PostgreSQL's, so other databases' spellings are rewritten first.

import { createRequire } from 'node:module';
import { cached, once } from '@joinery/core/adapter/seeding';
import type * as Parser from 'pgsql-ast-parser';
import { closing, isSign, isWord, type Token } from '../catalog/tokens.ts';

export type Expression = Parser.Expr;

/** A longer check is left to the database, as parsing takes more than linear time. */
const MOST_TOKENS = 5000;

const parser = once((): typeof Parser => createRequire(import.meta.url)('pgsql-ast-parser'));

/** Operators that the parser lacks go in as operators of made-up schemas. A `\0` stands for a string, and `\u0001` for a name. */
const REWRITES: readonly (readonly [RegExp, string])[] = [
  [/ as char(?: \( \d+ \))? (?:charset|character set) \w+/g, ' as text'],
  [/ _\w+ (?=\0)| binary(?= \0)| collate \S+| both from| escape \0/g, ''],
  [/ is not distinct from| <=>| is(?! (?:not )?(?:null|true|false)\b| not | distinct )(?= )/g, ' operator(nullsafe.=)'],
  [/ is distinct from| is not(?! (?:null|true|false)\b)(?= )/g, ' operator(nullsafe.<>)'],
  [/ not (?:regexp|rlike)\b/g, ' !~'],
  [/ (?:regexp|rlike)(?= )/g, ' ~'],
  [/ not glob\b/g, ' operator(glob.!~)'],
  [/ glob\b/g, ' operator(glob.~)'],
  [/ !~~\*/g, ' not ilike'],
  [/ !~~/g, ' not like'],
  [/ ~~\*/g, ' ilike'],
  [/ ==/g, ' ='],
  [/ !(?= )/g, ' not'],
  [/ mod(?! \()\b/g, ' %'],
  [/ interval (\d+) (\w+)/g, " interval '$1 $2'"],
  [/ (current_timestamp|current_date) \( \d* ?\)/g, ' $1'],
];

function spelled({ kind, text }: Token): string {
  if (kind === 'number' && /e/i.test(text))
    return Number(text).toLocaleString('en-US', { useGrouping: false, maximumFractionDigits: 20 });
  return kind === 'string' ? '\0' : kind === 'name' ? '\u0001' : text.toLowerCase();
}

/** MySQL's `a xor b`, where it is the whole expression. */
function withoutXor(tokens: readonly Token[]): string[] {
  const words = tokens.map(spelled);
  const outer: number[] = [];
  for (let i = 0; i < tokens.length; i = isSign(tokens[i], '(') ? closing(tokens, i) + 1 : i + 1) outer.push(i);
  const [place, ...more] = outer.filter((i) => isWord(tokens[i], 'xor', 'or'));
  if (place === undefined || more.length > 0 || words[place] !== 'xor') return words;
  return ['(', ...words.slice(0, place), ') <> (', ...words.slice(place + 1), ')'];
}

function inPostgresWords(tokens: readonly Token[]): string {
  const isDropped = (i: number): boolean => isWord(tokens[i - 1], 'escape', 'collate');
  const quoted = tokens.filter(({ kind }, i) => (kind === 'string' || kind === 'name') && !isDropped(i));
  const text = REWRITES.reduce((all, [from, to]) => all.replace(from, to), ` ${withoutXor(tokens).join(' ')}`);
  let next = 0;
  const requoted = (mark: string): string => mark + quoted[next++]?.text.replaceAll(mark, mark + mark) + mark;
  return [...text].map((char) => (char === '\0' ? requoted("'") : char === '\u0001' ? requoted('"') : char)).join('');
}

const parsed = new Map<string, Expression | undefined>();

/** `undefined` if it cannot be read. */
export function parseCheck(tokens: readonly Token[]): Expression | undefined {
  if (tokens.length > MOST_TOKENS) return undefined;
  if (parsed.size > 10_000) parsed.clear();
  const sql = inPostgresWords(tokens);
  const { parse } = parser();
  return cached(parsed, sql, () => {
    try {
      return parse(sql, 'expr') as unknown as Expression;
    } catch {
      return undefined;
    }
  });
}
