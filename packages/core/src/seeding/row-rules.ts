// What a table's columns and checks ask of a record, in terms that the engine can construct.
import type { DrawFunction } from '../options/types.ts';

export type Comparison = 'min' | 'max' | 'greater' | 'less';

/** As in SQL, an empty value passes every test but `present`. */
export type Test =
  | { readonly is: 'null' }
  | { readonly is: 'present' }
  /** Left to the column's default. */
  | { readonly is: 'absent' }
  | { readonly is: 'among' | 'notAmong'; readonly values: readonly unknown[] }
  /** A date's limit is in milliseconds. Where it moves with the clock, `limitAt` gives it for another time than now. */
  | {
      readonly is: 'compared';
      readonly type: 'number' | 'date';
      readonly rule: Comparison;
      readonly limit: number;
      limitAt?(now: number): number;
    }
  /** With `isText`, it is for text and bytes, and not for a list that is stored as those. */
  | { readonly is: 'sized'; readonly rule: Comparison; readonly limit: number; readonly isText?: boolean }
  | { readonly is: 'multiple'; readonly step: number; readonly type?: 'number' | 'date' }
  | { readonly is: 'matching'; readonly regex: RegExp; readonly invert: boolean }
  | { readonly is: 'cased'; readonly casing: 'lower' | 'upper' }
  /** Of one of these Joi types, as a JSON value may have to be. */
  | { readonly is: 'typed'; readonly types: readonly string[] }
  /** An object with this key, and perhaps that value. */
  | { readonly is: 'having'; readonly name: string; readonly value?: unknown }
  | { readonly is: 'same'; readonly other: string }
  /** Compared with a limit that is worked out from other keys. */
  | {
      readonly is: 'tied';
      readonly type: 'number' | 'date';
      readonly rule: Comparison;
      readonly others: readonly string[];
      limit(values: readonly number[]): number;
    };

/** What only a column asks. */
export type ColumnTest =
  /** The values of its type, such as an enum's. */
  | { readonly is: 'listed'; readonly values: readonly unknown[] }
  /** A float keeps so many significant digits. */
  | { readonly is: 'precise'; readonly digits: number }
  /** The form of its texts, for a schema that has none of its own. */
  | { readonly is: 'formatted'; readonly format: 'uuid' | 'hexId' | 'isoDate' | RegExp | DrawFunction };

/** With `ofItems`, the test is for each item of a list. */
export type KeyTest = Test & { readonly key: string; readonly ofItems?: boolean };

export type RowRule = KeyTest | { readonly all: readonly RowRule[] } | { readonly any: readonly RowRule[] };

export const ALWAYS: RowRule = { all: [] };
export const NEVER: RowRule = { any: [] };

export function allOf(rules: readonly RowRule[]): RowRule {
  const all = rules.flatMap((rule) => ('all' in rule ? rule.all : [rule]));
  if (all.includes(NEVER)) return NEVER;
  return all.length > 1 ? { all } : (all[0] ?? ALWAYS);
}

/** The key of a rule that every empty value passes, if it has just one. */
function keyThatMayBeEmpty(rule: RowRule): string | undefined {
  if ('key' in rule) return rule.is === 'present' ? undefined : rule.key;
  const keys = new Set(('all' in rule ? rule.all : rule.any).map(keyThatMayBeEmpty));
  return keys.size === 1 ? [...keys][0] : undefined;
}

export function anyOf(rules: readonly RowRule[]): RowRule {
  const given = rules.flatMap((rule) => ('any' in rule ? rule.any : [rule]));
  if (given.includes(ALWAYS)) return ALWAYS;
  const isNull = (rule: RowRule): rule is KeyTest => 'key' in rule && rule.is === 'null';
  // "a is null or a > 0" is no choice: the second test says it all.
  const covered = new Set(given.filter((rule) => !isNull(rule)).map(keyThatMayBeEmpty));
  const any = given.filter((rule) => !(isNull(rule) && covered.has(rule.key)));
  return any.length > 1 ? { any } : (any[0] ?? NEVER);
}
