// The references that only a column's name tells of, as `user_id` does of `users`.

import { bareName, cached, snakeCase } from '@joinery/core/adapter/seeding';
import { type Column, columnsOf, type ForeignKey, idOf, type Table } from '../catalog/table.ts';
import { valuesInChecks } from '../checks/index.ts';
import { isUnique, isWatched } from './columns.ts';
import { namesActor } from './names.ts';
import { targetOf, typedIdsOf } from './typed-ids.ts';

function namesFor(noun: string): string[] {
  const irregular = noun.replace(/person$/, 'people').replace(/child$/, 'children');
  const own = [`${noun}s`, noun, `${noun}es`, noun.replace(/y$/, 'ies'), irregular];
  // `user` is a reserved word.
  return noun === 'user' ? [...own, ...['useraccount', 'appuser', 'authuser'].flatMap(namesFor)] : own;
}

function keyOf(table: Table): Column | undefined {
  const names = table.unique.find(({ primary }) => primary)?.columns ?? [];
  return names.length === 1 ? columnsOf(table, names)[0] : undefined;
}

function fits(column: Column, key: Column): boolean {
  return column.kind === key.kind && (column.maxLength ?? Infinity) >= (key.maxLength ?? 0);
}

export class Guesser {
  private readonly byName = new Map<string, Table>();

  private readonly guesses = new Map<Table, ForeignKey[]>();
  readonly tables: readonly Table[];

  private readonly filled: ReadonlySet<string | undefined>;

  /** `filled` are the ids of the tables that get rows. Any other may have just one, such as an admin. */
  constructor(tables: readonly Table[], filled: readonly (string | undefined)[]) {
    this.filled = new Set(filled);
    this.tables = tables;
    for (const table of tables) this.byName.set(`${table.schema}.${bareName(table.name)}`, table);
  }

  /** `billing_address_id` may be one of `billing_addresses`, or else of `addresses`. */
  tableFor({ schema }: Table, words: readonly string[]): Table | undefined {
    const names = words.flatMap((_, i) => namesFor(words.slice(i).join('')));
    return names.map((name) => this.byName.get(`${schema}.${name}`)).find(Boolean);
  }

  private keyFrom(table: Table, column: Column): ForeignKey[] {
    const words = snakeCase(column.name).split('_');
    if (words.pop() !== 'id' || column.serial || column.generated) return [];
    // With a type beside it, the id may be one of any table. An external one is of none.
    const isOpen =
      words.includes('external') || table.columns.some(({ name }) => bareName(name) === `${words.join('')}type`);
    const parent = isOpen ? undefined : this.tableFor(table, words);
    const key = parent && keyOf(parent);
    if (!parent || !key || !['id', bareName(column.name)].includes(bareName(key.name)) || !fits(column, key)) return [];
    const isOwn =
      idOf(parent) === idOf(table) &&
      (key.name === column.name || words.length === snakeCase(table.name).split('_').length);
    return isOwn ? [] : [{ columns: [column.name], table: parent, references: [key.name], isGuess: true }];
  }

  /** `created_by` and `author_id` name a user, where they name no other table. */
  private actorKey(table: Table, column: Column): ForeignKey[] {
    const users =
      namesActor(column) && !column.serial && !column.generated ? this.tableFor(table, ['user']) : undefined;
    const key = users && keyOf(users);
    const isTyped = table.columns.some(
      ({ name }) => bareName(name) === bareName(column.name).replace(/(id)?$/, 'type'),
    );
    if (users && !this.filled.has(idOf(users)) && isUnique(table, column)) return [];
    if (!users || !key || isTyped || !fits(column, key) || (users === table && key.name === column.name)) return [];
    return [{ columns: [column.name], table: users, references: [key.name], isGuess: true }];
  }

  /** The pairs of a type and an id that may not be empty, each with the table that it will name. */
  private typedKeys(table: Table) {
    return typedIdsOf(table).flatMap((pair) => {
      const suits = (other: Table): boolean => {
        const key = keyOf(other);
        if (!this.filled.has(idOf(other)) && isUnique(table, pair.id)) return false;
        const isChild = other.foreignKeys.some((one) => idOf(one.table) === idOf(table));
        return (
          idOf(other) !== idOf(table) &&
          !isChild &&
          key !== undefined &&
          fits(pair.id, key) &&
          typedIdsOf(other).length === 0
        );
      };
      const target = pair.id.nullable ? undefined : targetOf(table, pair, this.tables.filter(suits));
      return target ? [{ ...pair, ...target }] : [];
    });
  }

  keysOf(table: Table): ForeignKey[] {
    return cached(this.guesses, table, () => this.guessKeys(table));
  }

  private guessKeys(table: Table): ForeignKey[] {
    const named = table.columns.flatMap((column) =>
      [...this.keyFrom(table, column), ...this.actorKey(table, column)].slice(0, 1),
    );
    const typed = this.typedKeys(table).map(({ id, table: parent }) => ({
      columns: [id.name],
      table: parent,
      references: [keyOf(parent)?.name as string],
      isGuess: true,
    }));
    return [...named, ...typed];
  }

  /** The values that children's checks ask of a part of their key to a table, as subtypes do of a `kind`. */
  private askedByChildren(table: Table, { name }: Column): string[] {
    return this.tables.flatMap((child) =>
      child.foreignKeys
        .filter(
          ({ table: to, references }) => references.length > 1 && references.includes(name) && idOf(to) === idOf(table),
        )
        .flatMap(({ columns, references }) => columnsOf(child, [columns[references.indexOf(name)] as string]))
        .flatMap((column) => valuesInChecks(child, column)),
    );
  }

  /** The table, with the values that make some of its columns agree with the other tables. */
  withExpectedValues(table: Table): Table {
    const expected = new Map<Column, unknown[]>();
    for (const column of table.columns.filter(
      (one) => one.kind === 'text' && !one.values && isUnique(table, one) && !isWatched(table, one),
    )) {
      const asked = this.askedByChildren(table, column);
      if (asked.length > 0) expected.set(column, [...new Set(asked)]);
    }
    for (const pair of typedIdsOf(table).map(({ type, id }) => [type, id]))
      if (pair.every((one) => one.nullable && !isWatched(table, one)))
        for (const one of pair) expected.set(one, [null]);
    for (const { type, typeName } of this.typedKeys(table)) expected.set(type, [typeName]);
    const withValues = (column: Column): Column => {
      const values = expected.get(column);
      return values ? { ...column, expected: values } : column;
    };
    return expected.size > 0 ? { ...table, columns: table.columns.map(withValues) } : table;
  }

  /** Those that are declared, and the guessed ones of the other columns. */
  allKeysOf(table: Table): ForeignKey[] {
    const declared = table.foreignKeys.flatMap(({ columns }) => columns);
    return [...table.foreignKeys, ...this.keysOf(table).filter(({ columns }) => !declared.includes(columns.join()))];
  }
}
