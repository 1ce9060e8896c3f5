// SQLite keeps the expressions of an index only in the statement that made it.
import { closing, isSign, namedIn, tokensOf } from '../../catalog/tokens.ts';

/** The columns that the expressions of an index name. */
export function indexedIn(statement: string, columns: readonly string[]): string[] {
  const tokens = tokensOf(statement, 'brackets');
  const open = tokens.findIndex((token) => isSign(token, '('));
  return namedIn(tokens.slice(open, closing(tokens, open)), columns);
}
