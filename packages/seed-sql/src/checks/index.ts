// A table's checks, as rules on its columns and then on the keys that fill those.

import { ALWAYS, allOf, anyOf, cached, type KeyTest, NEVER, type RowRule } from '@joinery/core/adapter/seeding';
import { type Check, type Column, columnsOf, type Table } from '../catalog/table.ts';
import { constantsIn, namedIn, type Token, tokensOf } from '../catalog/tokens.ts';
import { DAY } from '../columns/type.ts';
import { Logic } from './logic.ts';
import { isTemporal } from './operands.ts';
import { parseCheck } from './parse.ts';

export interface ReadCheck extends Check {
  /** Its keys are the names of columns. */
  readonly rule: RowRule;
  /** Whether the rule says all that the check does. */
  readonly isComplete: boolean;
  readonly columns: readonly string[];
  readonly mentions: readonly unknown[];
}

export function testsIn(rule: RowRule): KeyTest[] {
  return 'key' in rule ? [rule] : ('all' in rule ? rule.all : rule.any).flatMap(testsIn);
}

function mapTests(rule: RowRule, change: (test: KeyTest) => RowRule): RowRule {
  if ('key' in rule) return change(rule);
  if ('any' in rule) return anyOf(rule.any.map((part) => mapTests(part, change)));
  return rule.all.length === 0 ? rule : allOf(rule.all.map((part) => mapTests(part, change)));
}

/** SQLite takes a name in double quotes for a string, if no column has it. */
function tokensIn({ quoting, columns }: Table, sql: string): Token[] {
  const isColumn = ({ text }: Token): boolean => columns.some(({ name }) => name.toLowerCase() === text.toLowerCase());
  const tokens = tokensOf(sql, quoting);
  if (quoting !== 'brackets') return tokens;
  return tokens.map((token, i) =>
    token.kind === 'name' && !isColumn(token) && tokens[i + 1]?.text !== '.' ? { ...token, kind: 'string' } : token,
  );
}

function read(table: Table, check: Check): ReadCheck {
  const itemsOf = (column: Column): Column => (check.ofItems && column.items ? { ...column, ...column.items } : column);
  const logic = new Logic(table.columns.map(itemsOf));
  const rule = anyOf((check.branches ?? [check.sql]).map((sql) => logic.passing(parseCheck(tokensIn(table, sql)))));
  const tokens = tokensIn(table, check.sql);
  return {
    ...check,
    rule: check.ofItems ? mapTests(rule, (test) => ({ ...test, ofItems: true })) : rule,
    isComplete: logic.isComplete,
    columns: namedIn(
      tokens,
      table.columns.map(({ name }) => name),
    ),
    mentions: constantsIn(tokens),
  };
}

const known = new WeakMap<readonly Check[], ReadCheck[]>();

export function checksOf(table: Table): readonly ReadCheck[] {
  return cached(known, table.checks, () => table.checks.map((check) => read(table, check)));
}

/** The texts that a table's checks list for a column. */
export function valuesInChecks(table: Table, { name }: Column): string[] {
  const tests = checksOf(table).flatMap(({ rule }) => testsIn(rule));
  return tests
    .flatMap((test) => (test.key === name && test.is === 'among' ? test.values : []))
    .filter((value) => typeof value === 'string');
}

/** The same, after those of the column's type. */
export const listedValues = (table: Table, column: Column): string[] => [
  ...(column.values ?? []),
  ...valuesInChecks(table, column),
];

const ofIndexes = new WeakMap<object, (KeyTest & { readonly isUnique: boolean })[]>();

/** The texts that partial indexes look for in a column. Those of a unique index are left out, as few rows may have them. */
export function valuesInIndexes(table: Table, { name, kind }: Column): string[] {
  const { indexConditions: conditions = [] } = table;
  if (kind !== 'text' || conditions.length === 0) return [];
  const tests = cached(ofIndexes, conditions, () =>
    conditions.flatMap(({ sql, isUnique }) =>
      testsIn(read(table, { name: '', sql }).rule).map((test) => ({ ...test, isUnique })),
    ),
  );
  const valuesOf = (isUnique: boolean): unknown[] =>
    tests.flatMap((test) =>
      test.key === name && test.is === 'among' && test.isUnique === isUnique ? test.values : [],
    );
  const rare = valuesOf(true);
  return [...new Set(valuesOf(false))].filter(
    (value): value is string => typeof value === 'string' && value !== '' && !rare.includes(value),
  );
}

/** Periods that may not overlap are short, so that many fit side by side. */
function shortPeriod(table: Table, names: readonly [string, string]): RowRule {
  const [start, end] = columnsOf(table, names) as [Column, Column];
  const type = isTemporal(start) ? 'date' : 'number';
  const longest = type === 'number' ? 3 : start.kind === 'date' ? 3 * DAY : DAY / 12;
  const tie = (own: Column, other: Column, rule: 'greater' | 'less' | 'min' | 'max', offset: number): RowRule => ({
    key: own.name,
    is: 'tied',
    type,
    rule,
    others: [other.name],
    limit: ([value = 0]) => value + offset,
  });
  const ends = names.map((key): RowRule => ({ key, is: 'present' }));
  const after = [tie(end, start, 'greater', 0), tie(end, start, 'max', longest)];
  return allOf([...ends, ...after, tie(start, end, 'less', 0), tie(start, end, 'min', -longest)]);
}

/** A column that no key fills is null, or has a value that only the database knows. */
function onKey(test: KeyTest, column: Column, keyOf: (column: string) => string | undefined): RowRule {
  const key = keyOf(column.name);
  const isAlwaysNull = key === undefined && column.nullable && column.default === undefined && !column.generated;
  if (test.is === 'present' && isAlwaysNull) return NEVER;
  if (!test.ofItems && !column.nullable && (test.is === 'null' || test.is === 'present'))
    return test.is === 'null' ? NEVER : ALWAYS;
  if (key === undefined) return isAlwaysNull ? ALWAYS : { all: [] };
  return renamed(test, key, keyOf);
}

/** A test that compares with a column without a key is left to the database. */
function renamed(test: KeyTest, key: string, keyOf: (column: string) => string | undefined): RowRule {
  if (test.is !== 'tied' && test.is !== 'same') return { ...test, key };
  const others = (test.is === 'tied' ? test.others : [test.other]).map(keyOf);
  if (!others.every((other) => other !== undefined)) return { all: [] };
  return test.is === 'tied' ? { ...test, key, others } : { ...test, key, other: others[0] as string };
}

/** The columns of the checks that no record could pass while those without a key stay null. */
export function neededByChecks(table: Table, keyOf: (column: string) => string | undefined): string[] {
  const change = (test: KeyTest): RowRule => onKey(test, columnsOf(table, [test.key])[0] as Column, keyOf);
  return checksOf(table).flatMap(({ rule, columns }) => (mapTests(rule, change) === NEVER ? columns : []));
}

/** A check that no record could pass is left out, so that the database can refuse a row and say why. */
export function ruleOnKeys(table: Table, keyOf: (column: string) => string | undefined): RowRule {
  const rules = [
    ...checksOf(table).map(({ rule }) => rule),
    ...(table.periods ?? []).map((ends) => shortPeriod(table, ends)),
  ];
  const change = (test: KeyTest): RowRule => onKey(test, columnsOf(table, [test.key])[0] as Column, keyOf);
  return allOf(rules.map((rule) => mapTests(rule, change)).filter((rule) => rule !== NEVER));
}
