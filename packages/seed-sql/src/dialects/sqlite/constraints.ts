// SQLite keeps a table's checks only in the statement that made it.
import type { Check } from '../../table.ts';
import { closing, isSign, isWord, namedIn, type Token, tokensOf } from '../../tokens.ts';

/** A check without a name goes by its text, as in SQLite's errors. */
export function checksIn(statement: string): Check[] {
  const tokens = tokensOf(statement, 'brackets');
  return tokens.flatMap((token, i) => {
    if (!isWord(token, 'check') || !isSign(tokens[i + 1], '(')) return [];
    const sql = statement.slice((tokens[i + 1] as Token).end, tokens[closing(tokens, i + 1)]?.start).trim();
    return { name: isWord(tokens[i - 2], 'constraint') ? (tokens[i - 1] as Token).text : sql, sql };
  });
}

/** The columns that the expressions of an index name. */
export function indexedIn(statement: string, columns: readonly string[]): string[] {
  const tokens = tokensOf(statement, 'brackets');
  const open = tokens.findIndex((token) => isSign(token, '('));
  return namedIn(tokens.slice(open, closing(tokens, open)), columns);
}
