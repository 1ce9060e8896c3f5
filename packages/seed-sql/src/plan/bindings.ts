// The keys of a record that are written, each with its column.

import {
  type BadValue,
  type Dictionary,
  ITSELF,
  type Job,
  type UniqueRule,
  Verbatim,
} from '@joinery/core/adapter/seeding';
import { type Column, columnsOf, type Table } from '../catalog/table.ts';
import { codecOf, parameterOf } from '../columns/index.ts';
import { jsonProblem } from '../columns/json.ts';
import type { Codec } from '../columns/type.ts';
import type { Row } from '../dialects/dialect.ts';
import type { SqlOptions } from '../options.ts';

export interface Binding {
  readonly key: string;
  readonly column: Column;
  readonly codec: Codec;
}

export function bind(key: string, column: Column): Binding {
  return { key, column, codec: codecOf(column) };
}

/** Whether a key is a `timestamp('unix')` date in a column of whole numbers, which then holds seconds. */
export function isInSeconds({ fields }: Job<SqlOptions>, { key, column }: Binding): boolean {
  return column.kind === 'integer' && fields.some(({ name, unix }) => unix && name === key);
}

function reasonAgainst({ column, codec }: Binding, value: unknown): string | undefined {
  if (value === undefined || value === null) {
    const takesDefault = value === undefined && (column.default !== undefined || column.serial);
    return takesDefault || column.nullable ? undefined : 'may not be null';
  }
  if (value === ITSELF || value instanceof Verbatim) return undefined;
  const reason = codec.problemWith(value);
  // Whatever the column, it helps more to hear that a value is a promise.
  return reason && typeof value === 'object' && 'then' in value ? (jsonProblem(value) ?? reason) : reason;
}

export function badValueOf(binding: Binding, value: unknown): BadValue | undefined {
  const reason = reasonAgainst(binding, value);
  if (reason === undefined) return undefined;
  const { key, column } = binding;
  return {
    key,
    reason: `the value of "${key}" does not fit the column "${column.name}" (${column.type}): it ${reason}`,
  };
}

export function rowOf(bindings: readonly Binding[], record: Dictionary): Row {
  return bindings.map(({ key, column, codec }) => {
    const value = record[key];
    return value === undefined && !column.avoidsDefault ? undefined : parameterOf(codec, value);
  });
}

/** A table's unique indexes, in the keys that fill them. */
export function uniqueRules(table: Table, bindings: readonly Binding[]): UniqueRule[] {
  const keyOf = ({ name }: Column): string | undefined => bindings.find(({ column }) => column.name === name)?.key;
  // A column that no key fills is the same in every row if it has a constant default, and otherwise rules collisions out.
  const isConstant = (column: Column): boolean => /^\(?['\d]|^(true|false)/i.test(column.default ?? '');
  return table.unique
    .map(({ name, columns: names, partial }) => {
      const columns = columnsOf(table, names);
      const keys = columns.flatMap((column) => keyOf(column) ?? []);
      return {
        name,
        keys,
        partial: partial || !columns.every((column) => keyOf(column) !== undefined || isConstant(column)),
      };
    })
    .filter(({ keys }) => keys.length > 0);
}
