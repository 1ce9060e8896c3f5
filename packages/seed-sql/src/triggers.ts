// What the text of a table's insert triggers gives away: the columns they look at, and the tables they write to.
import { cached } from '@joinery/core/adapter';
import type { Table, TableName } from './table.ts';
import { constantsIn, isIdentifier, isSign, isWord, namedIn, type Token, tokensOf } from './tokens.ts';

export interface TriggerFacts {
  readonly columns: readonly string[];
  readonly mentions: readonly unknown[];
  readonly targets: readonly TableName[];
}

function nameAt(tokens: readonly Token[], place: number): TableName[] {
  const [first, dot, second] = tokens.slice(place, place + 3);
  if (!isIdentifier(first)) return [];
  return [
    isSign(dot, '.') && isIdentifier(second)
      ? { schema: first.text, name: second.text }
      : { schema: undefined, name: first.text },
  ];
}

function factsIn({ triggerSource = '', quoting, columns }: Table): TriggerFacts {
  const tokens = tokensOf(triggerSource, quoting);
  const names = columns.map(({ name }) => name);
  const ofNewRow = namedIn(
    tokens.filter((_, i) => isWord(tokens[i - 2], 'new')),
    names,
  );
  const isTarget = (i: number): boolean =>
    isWord(tokens[i], 'into') && isWord(tokens[i - 1], 'insert', 'replace', 'ignore');
  return {
    columns: ofNewRow,
    mentions: constantsIn(tokens),
    targets: tokens.flatMap((_, i) => (isTarget(i) ? nameAt(tokens, i + 1) : [])),
  };
}

const known = new WeakMap<object, TriggerFacts>();

export function triggerFacts(table: Table): TriggerFacts {
  return cached(known, table.triggers, () => factsIn(table));
}
