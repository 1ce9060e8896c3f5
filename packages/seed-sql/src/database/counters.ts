// Makes a column such as `comments_count` say how many comments a row has.

import { bareName, type Dictionary, formOf, singular, snakeCase } from '@joinery/core/adapter/seeding';
import {
  type Column,
  columnsOf,
  defaultsToZero,
  type ForeignKey,
  identityOf,
  idOf,
  type Table,
} from '../catalog/table.ts';
import { checksOf } from '../checks/index.ts';
import { isUnique } from '../derive/columns.ts';
import type { Guesser } from '../derive/guess.ts';
import { namesParent } from '../derive/names.ts';
import { isFromServer } from '../dialects/dialect.ts';
import type { Amendment, OwnRows } from './amendment.ts';

interface Counter {
  readonly column: Column;
  readonly child: Table;
  readonly key: ForeignKey;
}

const COUNTER = /^(.+(?=_count$)|.+s(?=_total$))|^(?:num|number_of|total)_(.+s)$/;

const keysTo = (table: Table, child: Table, guesser: Guesser): ForeignKey[] =>
  guesser.allKeysOf(child).filter((key) => idOf(key.table) === idOf(table));

/** `comments_count` counts the rows of `comments`, by their one key to the table or the one that is named after it. */
function byTable(table: Table, noun: string, guesser: Guesser): Omit<Counter, 'column'> | undefined {
  const child = guesser.tableFor(table, [singular(snakeCase(table.name)), noun].map(bareName));
  if (!child) return undefined;
  const keys = keysTo(table, child, guesser);
  const isNamed = ({ columns }: ForeignKey): boolean =>
    columnsOf(child, columns).some((one) => namesParent(one, table.name));
  const key = keys.length === 1 ? keys[0] : keys.find(isNamed);
  return key && { child, key };
}

/** `followers_count` counts the rows that have a `follower_id`, by their other key to the table. */
function byRole(table: Table, noun: string, guesser: Guesser): Omit<Counter, 'column'> | undefined {
  const roles = noun === 'following' ? ['following', 'followed', 'followee'] : [bareName(noun)];
  const hasRole = ({ columns }: ForeignKey): boolean => roles.includes(bareName(columns.join()).replace(/id$/, ''));
  return guesser.tables.flatMap((child) => {
    const keys = keysTo(table, child, guesser);
    return keys.length === 2 && keys.some(hasRole)
      ? keys.filter((key) => !hasRole(key)).map((key) => ({ child, key }))
      : [];
  })[0];
}

export function countersOf(table: Table, guesser: Guesser): Counter[] {
  if (!identityOf(table)) return [];
  return table.columns.flatMap((column) => {
    const [, before, after] = COUNTER.exec(snakeCase(column.name)) ?? [];
    const noun = singular(before ?? after ?? '');
    if (!noun || column.kind !== 'integer' || column.generated || isUnique(table, column)) return [];
    const counted = byRole(table, noun, guesser) ?? byTable(table, noun, guesser);
    return counted ? [{ column, ...counted }] : [];
  });
}

const mayRefuseZero = (table: Table, { name }: Column): boolean =>
  checksOf(table).some(({ columns, sql }) => columns.includes(name) && !/^\W*\w+\W*>= \(?0\W*$/.test(sql));

/** A counter starts from its default where that is zero, as a trigger may be what keeps it. */
export function leftToDefaults(table: Table, counters: readonly Counter[]): Dictionary {
  const atZero = counters.filter(({ column }) => !mayRefuseZero(table, column) && defaultsToZero(column));
  return Object.fromEntries(atZero.map(({ column }) => [column.name, null]));
}

/** Says whether it is right now. An update would set off triggers, which often stamp a row with the time. */
async function correct(own: OwnRows, table: Table, { column, child, key }: Counter): Promise<boolean> {
  const rows = await own.read(table, [column, ...columnsOf(table, key.references)]);
  const counts = await own.countChildren(
    child,
    key,
    rows.map(({ values }) => values.slice(1)),
  );
  const changes = rows.flatMap(({ key, values: [stored] }, i) =>
    formOf(stored) === counts[i] ? [] : [{ key, values: [counts[i]] }],
  );
  return changes.length === 0 || (!table.triggers.includes('update') && own.update(table, [column], changes));
}

export function counting(table: Table, counters: readonly Counter[], note: (text: string) => void): Amendment {
  return {
    tables: [table],
    async apply(own) {
      for (const counter of counters) {
        const isRight = await correct(own, table, counter).catch((error: unknown) =>
          isFromServer(error) && own.dialect.diagnose(error)?.kind !== 'transient' ? false : Promise.reject(error),
        );
        if (!isRight)
          note(`${counter.column.name} does not count the rows of ${counter.child.name}. Set it with totals`);
      }
    },
  };
}
