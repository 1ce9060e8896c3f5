// The statements on a table's rows that every dialect shares.

import { chunksOf, type Dictionary, formOf, printOf, type Tuple } from '@joinery/core/adapter/seeding';
import type { Column, Table } from '../catalog/table.ts';
import { codecOf, parameterOf } from '../columns/index.ts';
import type { Referrer, RowChange, Rows, StoredRow } from './dialect.ts';
import { exactList, exactValues, qualified, type Syntax } from './syntax.ts';

/** Rows in one statement: under SQLite's limit on the depth of an expression, and everyone's on parameters. */
const ROWS = 200;
/** Each row that is found is compared with every key of its statement, so these are fewer. */
const LOOKUPS = 60;
/** Values in one `in (…)`. Without an index, each statement reads the whole table. */
const LISTED = 5000;
/** A sample of numbered rows is taken from this many places, so that it is not just the oldest. */
const STRETCHES = 20;
/** A larger table is sorted only by its key, which has an index. */
const MOST_SORTED = 50_000;

export class SqlRows implements Rows {
  private readonly syntax: Syntax;

  constructor(syntax: Syntax) {
    this.syntax = syntax;
  }

  private operand(column: Column, value: unknown, bound: unknown[]): string {
    return this.syntax.operand(column, parameterOf(codecOf(column), value), bound);
  }

  private compared(column: Column): string {
    return this.syntax.compared?.(column) ?? this.syntax.quote(column.name);
  }

  private hasKey(key: readonly Column[], tuple: Tuple, bound: unknown[]): string {
    return key.map((column, i) => `${this.compared(column)} = ${this.operand(column, tuple[i], bound)}`).join(' and ');
  }

  private hasAnyKey(key: readonly Column[], tuples: readonly Tuple[], bound: unknown[]): string {
    const [first] = key as [Column];
    if (key.length > 1) return tuples.map((tuple) => `(${this.hasKey(key, tuple, bound)})`).join(' or ');
    return `${this.compared(first)} in (${tuples.map(([value]) => this.operand(first, value, bound))})`;
  }

  /** Counts all rows, or those with some keys. */
  async count(table: Table, key: readonly Column[] = [], tuples?: readonly Tuple[]): Promise<number> {
    let total = 0;
    for (const part of tuples ? chunksOf(tuples, ROWS) : [undefined]) {
      const bound: unknown[] = [];
      const where = part ? ` where ${this.hasAnyKey(key, part, bound)}` : '';
      const [row] = await this.syntax.select(`select count(*) as total from ${this.syntax.only(table)}${where}`, bound);
      total += Number(row?.total);
    }
    return total;
  }

  async isEmpty(table: Table): Promise<boolean> {
    return (await this.syntax.select(`select 1 as found from ${this.syntax.only(table)} limit 1`)).length === 0;
  }

  async keys(
    table: Table,
    columns: readonly Column[],
    wanted: number,
    before: readonly Column[] = [],
  ): Promise<Tuple[]> {
    if (before.length > 0 && (await this.isSmall(table)))
      return this.ordered(table, columns, { limit: wanted, before });
    const head = await this.ordered(table, columns, { limit: wanted });
    const low = formOf(head[0]?.[0]);
    if (head.length < wanted || columns[0]?.kind !== 'integer' || typeof low !== 'number') return head;
    const high = formOf((await this.ordered(table, columns, { limit: 1, descending: true }))[0]?.[0]);
    if (typeof high !== 'number') return head;
    const stretches: Tuple[][] = [];
    for (let i = 0; i < STRETCHES; i++) {
      const from = low + Math.floor(((high - low) / STRETCHES) * i);
      stretches.push(await this.ordered(table, columns, { limit: Math.ceil(wanted / STRETCHES), from }));
    }
    // Stretches overlap where the numbers have gaps, and the first rows make up for that.
    const distinct = new Map([...stretches.flat(), ...head].map((tuple) => [JSON.stringify(tuple.map(formOf)), tuple]));
    return [...distinct.values()].slice(0, wanted);
  }

  private async isSmall(table: Table): Promise<boolean> {
    const sql = `select 1 as found from ${this.syntax.only(table)} limit 1 offset ${MOST_SORTED}`;
    return (await this.syntax.select(sql)).length === 0;
  }

  private async ordered(
    table: Table,
    columns: readonly Column[],
    {
      limit,
      from,
      descending,
      before = [],
    }: { limit: number; from?: number; descending?: boolean; before?: readonly Column[] },
  ): Promise<Tuple[]> {
    const { syntax } = this;
    const names = columns.map(({ name }) => syntax.quote(name));
    const tests = [
      ...names.map((name) => `${name} is not null`),
      ...(from === undefined ? [] : [`${names[0]} >= ${from}`]),
    ];
    const order = [...before.map((column) => this.compared(column)), ...names];
    const rows = await syntax.select(
      `select ${exactList(syntax, columns)} from ${syntax.only(table)} where ${tests.join(' and ')}
       order by ${order.map((name) => (descending ? `${name} desc` : name))}${limit === Infinity ? '' : ` limit ${limit}`}`,
    );
    return rows.map((row) => exactValues(syntax, columns, row));
  }

  /** By position, some expressions of the row that has each key. */
  private async lookUp(
    table: Table,
    key: readonly Column[],
    tuples: readonly Tuple[],
    list: string,
  ): Promise<(Dictionary | undefined)[]> {
    const found: (Dictionary | undefined)[] = [];
    for (const [number, part] of chunksOf(tuples, LOOKUPS).entries()) {
      const bound: unknown[] = [];
      const places = part.map((tuple, i) => `when ${this.hasKey(key, tuple, bound)} then ${i}`).join(' ');
      const rows = await this.syntax.select(
        `select ${list && `${list}, `}case ${places} end as joinery_place from ${this.syntax.only(table)} where ${this.hasAnyKey(key, part, bound)}`,
        bound,
      );
      for (const row of rows) found[number * LOOKUPS + Number(row.joinery_place)] = row;
    }
    return Array.from(tuples, (_, i) => found[i]);
  }

  /** The same, where most of the rows are there. A simple key tells by its own value which row is which. */
  private async lookUpStored(
    table: Table,
    key: readonly Column[],
    tuples: readonly Tuple[],
    list: string,
  ): Promise<(Dictionary | undefined)[]> {
    const { syntax } = this;
    const [first] = key as [Column];
    if (tuples.length <= LOOKUPS || key.length > 1 || !['integer', 'uuid', 'text'].includes(first.kind))
      return this.lookUp(table, key, tuples, list);
    const found = new Map<string, Dictionary | undefined>();
    for (const part of chunksOf(tuples, LISTED)) {
      const bound: unknown[] = [];
      const where = this.hasAnyKey(key, part, bound);
      const sql = `select ${list}, ${syntax.exact(first)} as joinery_key from ${syntax.only(table)} where ${where}`;
      for (const row of await syntax.select(sql, bound)) found.set(printOf(syntax.decode(first, row.joinery_key)), row);
    }
    const rest = tuples.filter(([value]) => !found.has(printOf(value)));
    for (const [i, row] of (await this.lookUp(table, key, rest, list)).entries()) found.set(printOf(rest[i]?.[0]), row);
    return tuples.map(([value]) => found.get(printOf(value)));
  }

  async find(
    table: Table,
    key: readonly Column[],
    tuples: readonly Tuple[],
    wanted: readonly Column[],
  ): Promise<(Tuple | undefined)[]> {
    const rows = await this.lookUp(table, key, tuples, exactList(this.syntax, wanted));
    return rows.map((row) => row && exactValues(this.syntax, wanted, row));
  }

  async having(
    table: Table,
    key: readonly Column[],
    tuples: readonly Tuple[],
    wanted: readonly Column[],
  ): Promise<Tuple[]> {
    const { syntax } = this;
    const columns = [...key, ...wanted];
    const found: Tuple[][] = [];
    for (const part of chunksOf(tuples, key.length > 1 ? ROWS : LISTED)) {
      const bound: unknown[] = [];
      const rows = await syntax.select(
        `select ${exactList(syntax, columns)} from ${syntax.only(table)} where ${this.hasAnyKey(key, part, bound)}`,
        bound,
      );
      found.push(rows.map((row) => exactValues(syntax, columns, row)));
    }
    return found.flat();
  }

  async read(table: Table, key: readonly Column[], tuples: readonly Tuple[]): Promise<(StoredRow | undefined)[]> {
    const { syntax } = this;
    const rows: (StoredRow | undefined)[] = [];
    // Each column is read twice, and a result has a limit to its columns too.
    for (const columns of chunksOf(table.columns, 500)) {
      const list = `${columns.map(({ name }) => syntax.quote(name))}, ${exactList(syntax, columns)}`;
      for (const [i, driver] of (await this.lookUpStored(table, key, tuples, list)).entries()) {
        const values = driver ? exactValues(syntax, columns, driver) : [];
        const exact = Object.fromEntries(columns.map(({ name }, place) => [name, values[place]]));
        rows[i] = driver && { driver: { ...rows[i]?.driver, ...driver }, exact: { ...rows[i]?.exact, ...exact } };
      }
    }
    return rows;
  }

  async update(
    table: Table,
    key: readonly Column[],
    columns: readonly Column[],
    changes: readonly RowChange[],
  ): Promise<void> {
    const { quote, only } = this.syntax;
    const verb = this.syntax.updateVerb?.(table) ?? 'update';
    const untouched = table.columns
      .filter(({ touched }) => touched)
      .map(({ name }) => `${quote(name)} = ${quote(name)}`);
    for (const part of chunksOf(changes, ROWS)) {
      const bound: unknown[] = [];
      const sets = columns.map((column, i) => {
        const cases = part.map(
          (change) =>
            `when ${this.hasKey(key, change.key, bound)} then ${this.operand(column, change.values[i], bound)}`,
        );
        return `${quote(column.name)} = case ${cases.join(' ')} end`;
      });
      const where = this.hasAnyKey(
        key,
        part.map((change) => change.key),
        bound,
      );
      await this.syntax.change(
        `${verb} ${only(table)} set ${[...untouched, ...sets].join(', ')} where ${where}`,
        bound,
      );
    }
  }

  async remove(table: Table, key: readonly Column[], tuples: readonly Tuple[]): Promise<number> {
    let total = 0;
    for (const part of chunksOf(tuples, ROWS)) {
      const bound: unknown[] = [];
      total += await this.syntax.change(
        `delete from ${this.syntax.only(table)} where ${this.hasAnyKey(key, part, bound)}`,
        bound,
      );
    }
    return total;
  }

  /**
   * For a tree in a database that checks each row as it goes. A row that is still referred to waits for another round.
   * Gives back the rows that no order would let go.
   */
  async removeOneByOne(
    table: Table,
    key: readonly Column[],
    tuples: readonly Tuple[],
    isStillReferred: (error: unknown) => boolean,
  ): Promise<{ removed: number; stuck: readonly Tuple[]; error: unknown }> {
    let [removed, left] = [0, tuples];
    for (;;) {
      const stuck: Tuple[] = [];
      let error: unknown;
      for (const tuple of left) {
        try {
          removed += await this.remove(table, key, [tuple]);
        } catch (refusal) {
          if (!isStillReferred(refusal)) throw refusal;
          stuck.push(tuple);
          error = refusal;
        }
      }
      if (stuck.length === 0 || stuck.length === left.length) return { removed, stuck, error };
      left = stuck;
    }
  }

  async hasDefaults(table: Table, key: readonly Column[], columns: readonly Column[]): Promise<boolean> {
    const { quote, only } = this.syntax;
    const tests = key.map(({ name }, i) => `${quote(name)} = (${columns[i]?.default})`).join(' and ');
    return (await this.syntax.select(`select 1 as found from ${only(table)} where ${tests} limit 1`)).length > 0;
  }

  /** Whether a row of a referrer refers to a row of the table. */
  async isReferred(table: Table, referrer: Referrer): Promise<boolean> {
    return (
      (await this.syntax.select(`select 1 as found ${this.referring(table, referrer, 'exists')} limit 1`)).length > 0
    );
  }

  /** How many rows of a referrer refer to a row that the table does not have. */
  async countOrphans(table: Table, referrer: Referrer): Promise<number> {
    const [row] = await this.syntax.select(`select count(*) as total ${this.referring(table, referrer, 'not exists')}`);
    return Number(row?.total);
  }

  private referring(table: Table, { from, columns, references }: Referrer, test: string): string {
    const { quote, only } = this.syntax;
    const filled = columns.map((name) => `child.${quote(name)} is not null`).join(' and ');
    const same = columns
      .map((name, i) => `parent.${quote(references[i] as string)} = child.${quote(name)}`)
      .join(' and ');
    return `from ${qualified(from, quote)} child where ${filled} and ${test} (select 1 from ${only(table)} parent where ${same})`;
  }
}
