// The references that only a column's name tells of, as `user_id` does of `users`.

import { bareName, snakeCase } from '@joinery/core/adapter/seeding';
import { type Column, columnsOf, type ForeignKey, idOf, type Table } from '../catalog/table.ts';

function namesFor(noun: string): string[] {
  const irregular = noun.replace(/person$/, 'people').replace(/child$/, 'children');
  return [`${noun}s`, noun, `${noun}es`, noun.replace(/y$/, 'ies'), irregular];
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

  constructor(tables: readonly Table[]) {
    for (const table of tables) this.byName.set(`${table.schema}.${bareName(table.name)}`, table);
  }

  /** `billing_address_id` may be one of `billing_addresses`, or else of `addresses`. */
  private tableFor({ schema }: Table, words: readonly string[]): Table | undefined {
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

  keysOf(table: Table): ForeignKey[] {
    return table.columns.flatMap((column) => this.keyFrom(table, column));
  }
}
