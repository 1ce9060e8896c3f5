// Makes what ORMs keep beside a tree's parent key agree with it: a depth, a path and a nested set.

import { cached, formOf, isEmpty, printOf, snakeCase } from '@joinery/core/adapter/seeding';
import {
  type Column,
  columnsOf,
  type ForeignKey,
  identityOf,
  idOf,
  isInForeignKey,
  type Table,
} from '../catalog/table.ts';
import type { Guesser } from '../derive/guess.ts';
import type { Amendment, OwnRows } from './amendment.ts';

/** Where a row is in its tree. `line` has the ids from its root down to itself. */
interface Position {
  readonly line: readonly unknown[];
  readonly left: number;
  readonly right: number;
}

type Describe = (position: Position) => unknown;

function describerOf({ name, kind, type, nullable }: Column, isNestedSet: boolean): Describe | undefined {
  const words = snakeCase(name);
  if (kind === 'integer' && isNestedSet && LEFT.test(words)) return ({ left }) => left;
  if (kind === 'integer' && isNestedSet && RIGHT.test(words)) return ({ right }) => right;
  if (kind === 'integer' && isNestedSet && words === 'tree_id') return () => 1;
  if (kind === 'integer' && isNestedSet && words === 'level') return ({ line }) => line.length - 1;
  if (kind === 'integer' && /^((tree|ancestry)_)?depth$|^lvl$|^tree_level$/.test(words))
    return ({ line }) => line.length - 1;
  if (/ltree$/.test(type)) return ({ line }) => line.join('.').replaceAll('-', '_');
  // These are the forms of TypeORM, and of Ruby's ancestry.
  if (kind === 'text' && words === 'mpath') return ({ line }) => `${line.join('.')}.`;
  if (kind === 'text' && words === 'ancestry' && nullable) return ({ line }) => line.slice(0, -1).join('/') || null;
  return undefined;
}

const [LEFT, RIGHT] = [/^(_?lft|ns_?left|tree_left)$/, /^(_?rgt|rght|ns_?right|tree_right)$/];

function parentKeyOf(table: Table, guesser: Guesser): ForeignKey | undefined {
  const own = guesser.allKeysOf(table).filter((key) => idOf(key.table) === idOf(table) && key.columns.length === 1);
  return own.find(({ columns }) => /parent/i.test(columns.join())) ?? (own.length === 1 ? own[0] : undefined);
}

/** By the place of each row. One whose parent is not among them has no position. */
function positionsOf(rows: readonly (readonly unknown[])[]): (Position | undefined)[] {
  const children = new Map<string | undefined, number[]>();
  for (const [i, [id, parent]] of rows.entries())
    cached(children, isEmpty(parent) || printOf(parent) === printOf(id) ? undefined : printOf(parent), () => []).push(
      i,
    );
  const positions: (Position | undefined)[] = rows.map(() => undefined);
  let next = 1;
  function visit(place: number, above: readonly unknown[]): void {
    const id = rows[place]?.[0];
    const [line, left] = [[...above, formOf(id)], next++];
    for (const child of children.get(printOf(id)) ?? []) visit(child, line);
    positions[place] = { line, left, right: next++ };
  }
  for (const root of children.get(undefined) ?? []) visit(root, []);
  return positions;
}

export function treeKeeping(table: Table, guesser: Guesser, note: (text: string) => void): Amendment | undefined {
  const isNestedSet = [LEFT, RIGHT].every((end) => table.columns.some(({ name }) => end.test(snakeCase(name))));
  const isMeasure = ({ name }: Column): boolean =>
    /^depth$/i.test(name) && table.columns.some((one) => /^(width|height)$/i.test(one.name));
  const isFixed = (column: Column): boolean =>
    column.generated || identityOf(table)?.includes(column) === true || isInForeignKey(table, column);
  const columns = table.columns.filter(
    (column) => !isFixed(column) && !isMeasure(column) && describerOf(column, isNestedSet),
  );
  const key = columns.length > 0 && identityOf(table) ? parentKeyOf(table, guesser) : undefined;
  if (!key) return undefined;
  async function correct(own: OwnRows, { columns: parent, references: id }: ForeignKey): Promise<boolean> {
    const rows = await own.read(table, columnsOf(table, [...id, ...parent]));
    const positions = positionsOf(rows.map(({ values }) => values));
    // The rows that were there before are not the call's to number anew.
    if (positions.includes(undefined) || (await own.dialect.rows.count(table)) > rows.length) return rows.length === 0;
    const describers = columns.map((column) => describerOf(column, isNestedSet) as Describe);
    const valuesAt = (position: Position): unknown[] => describers.map((describe) => describe(position));
    return own.update(
      table,
      columns,
      rows.map(({ key }, i) => ({ key, values: valuesAt(positions[i] as Position) })),
    );
  }
  return {
    tables: [table],
    async apply(own) {
      if (!(await correct(own, key)))
        note(`${columns.map(({ name }) => name).join(', ')} may not agree with ${key.columns}`);
    },
  };
}

/** Whether a table lists each row of a tree with each of its ancestors. */
export function isClosure(table: Table, guesser: Guesser): boolean {
  const has = (word: RegExp): boolean => table.columns.some(({ name }) => word.test(name));
  const [first, second] = guesser.allKeysOf(table);
  const isPair = first !== undefined && second !== undefined && idOf(first.table) === idOf(second.table);
  return (has(/ancestor/i) && has(/descendant/i)) || (isPair && /_closure$/.test(snakeCase(table.name)));
}
