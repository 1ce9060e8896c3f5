// What the text of a table's insert triggers gives away: the columns they look at, and the tables they read and write.

import { cached } from '@joinery/core/adapter/seeding';
import type { Catalog } from './index.ts';
import { type Column, type ForeignKey, idOf, type Table, type TableName } from './table.ts';
import { constantsIn, isIdentifier, isSign, isWord, namedIn, type Token, tokensOf } from './tokens.ts';

export interface TriggerFacts {
  readonly columns: readonly string[];
  readonly mentions: readonly unknown[];
  readonly targets: readonly TableName[];
  /** The targets that are given a constant whole number, which may be a parent's id. */
  readonly numberedTargets: readonly TableName[];
  /** The tables that it updates, each with a column that it sets. */
  readonly updates: readonly { readonly table: TableName; readonly column: string }[];
  readonly sources: readonly TableName[];
  readonly lookups: readonly Lookup[];
}

/** A query such as `from books where id = new.book`. */
interface Lookup {
  readonly table: TableName;
  readonly key: string;
  readonly column: string;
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

const LOOKUP =
  /^(?:\w+ \. )?\w+ (?:(?:as )?\w+ )?where \(? ?(?:(?:\w+ \. )?(\w+) = new \. (\w+)|new \. (\w+) = (?:\w+ \. )?(\w+)\b(?! \.))/i;

/** Whether the trigger looks for a row that must not be there. */
function isRefusedIfFound(tokens: readonly Token[], place: number): boolean {
  const textOf = (from: number, to: number): string =>
    tokens
      .slice(Math.max(0, from), to)
      .map(({ text }) => text)
      .join(' ');
  return (
    /(?<!not) exists \( select/i.test(textOf(place - 9, place)) ||
    /^[^;]*; if found then raise/i.test(textOf(place, place + 40))
  );
}

/** The lookup that begins after a `from`. */
function lookupAt(tokens: readonly Token[], place: number): Lookup[] {
  if (isRefusedIfFound(tokens, place)) return [];
  const words = tokens.slice(place, place + 16).map(({ text }) => text);
  const [, keyFirst, columnLast, columnFirst, keyLast] = LOOKUP.exec(words.join(' ')) ?? [];
  const [key, column] = [keyFirst ?? keyLast, columnLast ?? columnFirst];
  return key && column ? nameAt(tokens, place).map((table) => ({ table, key, column })) : [];
}

/** Whether the statement at a place has a positive whole number as an item of a list. */
function listsNumber(tokens: readonly Token[], place: number): boolean {
  const end = tokens.findIndex((token, i) => i > place && isSign(token, ';'));
  const words = tokens
    .slice(place, end < 0 ? undefined : end)
    .map(({ kind, text }) => (kind === 'string' ? '?' : text));
  return /([(,]|select) [1-9]\d* ([,)]|from\b|$)/i.test(words.join(' '));
}

/** What the statement that begins after an `update` sets. */
function updatesAt(tokens: readonly Token[], place: number): TriggerFacts['updates'] {
  const rest = tokens.slice(place).filter((token) => !isWord(token, 'only', 'ignore', 'or', 'replace'));
  const end = rest.findIndex((token) => isSign(token, ';'));
  const isSet = (i: number): boolean =>
    isSign(rest[i + 1], '=') && [i - 1, i - 3].some((at) => isWord(rest[at], 'set') || isSign(rest[at], ','));
  const columns = rest.slice(0, end < 0 ? undefined : end).filter((_, i) => isSet(i));
  return nameAt(rest, 0).flatMap((table) => columns.map(({ text }) => ({ table, column: text.toLowerCase() })));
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
    numberedTargets: tokens.flatMap((_, i) => (isTarget(i) && listsNumber(tokens, i) ? nameAt(tokens, i + 1) : [])),
    updates: tokens.flatMap((token, i) => (isWord(token, 'update') ? updatesAt(tokens, i + 1) : [])),
    sources: tokens.flatMap((token, i) => (isWord(token, 'from', 'join') ? nameAt(tokens, i + 1) : [])),
    lookups: tokens.flatMap((token, i) =>
      isWord(token, 'from') && !isWord(tokens[i - 1], 'delete') ? lookupAt(tokens, i + 1) : [],
    ),
  };
}

const known = new WeakMap<object, TriggerFacts>();

export function triggerFacts(table: Table): TriggerFacts {
  return cached(known, table.triggers, () => factsIn(table));
}

const isAmong = (id: string, names: readonly TableName[]): boolean =>
  names.some((name) => `.${id}`.toLowerCase().endsWith(`.${idOf(name)}`.toLowerCase()));

export function writesTo(table: Table, id: string): boolean {
  return isAmong(id, triggerFacts(table).targets);
}

/** Whether a trigger of a table sets any of some columns in the rows of another. */
export function updatesAny(table: Table, id: string, columns: readonly Column[]): boolean {
  return triggerFacts(table).updates.some(
    (one) => isAmong(id, [one.table]) && columns.some(({ name }) => name.toLowerCase() === one.column),
  );
}

/** The ids of the parents that a trigger may name by number, in the rows that it writes to some tables. */
export function namedParents(table: Table, tables: readonly Table[]): string[] {
  const { numberedTargets } = triggerFacts(table);
  return (numberedTargets.length > 0 ? tables : [])
    .filter((other) => isAmong(idOf(other), numberedTargets))
    .flatMap(({ foreignKeys }) => foreignKeys.map((key) => idOf(key.table)));
}

export function onlyReads(table: Table, id: string): boolean {
  return isAmong(id, triggerFacts(table).sources) && !writesTo(table, id);
}

/** Whether a trigger writes each row's one parent itself, as a subtype's does the row of its base table. */
export function isMadeByTrigger(table: Table, key: ForeignKey): boolean {
  const isOwn = table.unique.some(
    ({ columns }) => columns.length > 0 && columns.every((name) => key.columns.includes(name)),
  );
  const isPassedOn = key.columns.some((name) => triggerFacts(table).columns.includes(name));
  return isOwn && isPassedOn && idOf(key.table) !== idOf(table) && writesTo(table, idOf(key.table));
}

/** The columns that a trigger looks up in a unique key of another table. */
export async function enforcedKeys(catalog: Catalog, table: Table): Promise<ForeignKey[]> {
  const keys: ForeignKey[] = [];
  const isSame = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
  for (const { table: name, key, column } of triggerFacts(table).lookups) {
    const own = table.columns.find((one) => isSame(one.name, column) && !one.serial);
    const parent = own && (await catalog.lookUp({ schema: name.schema ?? table.schema, name: name.name }));
    const references = parent?.unique.find((index) => !index.partial && isSame(index.columns.join(), key))?.columns;
    if (own && parent && idOf(parent) !== idOf(table) && references)
      keys.push({ columns: [own.name], table: parent, references, isGuess: true });
  }
  return keys;
}
