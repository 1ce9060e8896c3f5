// Values that are given as `knex.raw(…)`. The database works each out before its row is written.

import { type Dictionary, isPlainObject, type RecordOptions } from '@joinery/core/adapter/seeding';
import type { Column, Table } from '../catalog/table.ts';
import type { Dialect } from '../dialects/dialect.ts';

const OF_ANY_FUNCTION: readonly PropertyKey[] = ['length', 'name', 'prototype', 'arguments', 'caller'];

interface Raw {
  readonly isRawInstance: true;
  toQuery(): string;
}

export const isRaw = (value: unknown): value is Raw =>
  typeof value === 'object' && (value as Raw | null)?.isRawInstance === true;

/** Knex's own has its whole client in it, and runs when it is awaited. */
class Expression implements Raw {
  readonly isRawInstance = true;
  private readonly sql: string;

  constructor(raw: Raw) {
    this.sql = raw.toQuery();
  }

  toQuery(): string {
    return this.sql;
  }
}

/** An override function whose expressions are not taken for promises. A factory or a class has properties, and is left as it is. */
function givingExpressions(value: unknown): unknown {
  if (typeof value !== 'function' || Reflect.ownKeys(value).some((key) => !OF_ANY_FUNCTION.includes(key))) return value;
  const apply = (own: (...given: unknown[]) => unknown, self: unknown, given: unknown[]): unknown => {
    const made = own.apply(self, given);
    return isRaw(made) ? new Expression(made) : made;
  };
  return new Proxy(value, { apply });
}

/** A table's options, with the expressions among its overrides set last, where no schema judges them. */
export function withExpressionsLast<Options>(options: Options): Options {
  const { overrides, beforeInsert } = Object(options) as RecordOptions<Dictionary>;
  const given = isPlainObject(overrides) ? Object.entries(overrides) : [];
  const expressions = given.flatMap(([key, value]) => (isRaw(value) ? [[key, new Expression(value)]] : []));
  const others = given.flatMap(([key, value]) => (isRaw(value) ? [] : [[key, givingExpressions(value)]]));
  if (expressions.length === 0)
    return given.length === 0 ? options : { ...options, overrides: Object.fromEntries(others) };
  const last: typeof beforeInsert = async (record, context) => ({
    ...((await beforeInsert?.(record, context)) ?? record),
    ...Object.fromEntries(expressions),
  });
  return { ...options, overrides: Object.fromEntries(others), beforeInsert: last };
}

/** The same for each entry of a plan. */
export function planWithExpressionsLast<Plan>(plan: Plan): Plan {
  if (!isPlainObject(plan)) return plan;
  return Object.fromEntries(Object.entries(plan).map(([name, entry]) => [name, withExpressionsLast(entry)])) as Plan;
}

/** Each record gets a value of its own, as the expression may be a random one. */
export async function evaluateExpressions(
  { nextValue, execute }: Dialect,
  table: Table,
  bindings: readonly { readonly key: string; readonly column: Column }[],
  records: readonly Dictionary[],
): Promise<void> {
  for (const record of records) {
    for (const { key, column } of bindings) {
      const value = record[key];
      if (!isRaw(value)) continue;
      if (!execute) throw new Error(`${key} is an SQL expression, which works only on PostgreSQL, MySQL and SQLite`);
      record[key] = await nextValue(table, { ...column, serial: false, sequence: undefined, default: value.toQuery() });
    }
  }
}
