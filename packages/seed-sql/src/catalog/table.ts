// A table, as its database's catalog describes it.
import type { ColumnType } from '../columns/type.ts';
import type { Quoting } from './tokens.ts';

export interface Column extends ColumnType {
  readonly name: string;
  /** The database's own name for the type. */
  readonly type: string;
  readonly nullable: boolean;
  /** The default, as an SQL expression. */
  readonly default: string | undefined;
  /** Has a default that must not be used, so that an absent value is written as null. */
  readonly avoidsDefault?: boolean;
  /** The only values that make sense beside the other tables, where it has no schema. */
  readonly expected?: readonly unknown[];
  /** Numbered by the database unless a value is given. */
  readonly serial: boolean;
  /** The sequence that its default draws from, as SQL names it. */
  readonly sequence?: string | undefined;
  /** Computed by the database, always. */
  readonly generated: boolean;
  /** Set to the current time by every update that does not name it. */
  readonly touched?: boolean;
}

export interface Index {
  readonly name: string;
  readonly columns: readonly string[];
  readonly primary: boolean;
  /** Has a condition or an expression, so equal columns do not tell whether two rows collide. */
  readonly partial: boolean;
}

/** A table's real name, after `wrapIdentifier`. */
export interface TableName {
  readonly schema: string | undefined;
  readonly name: string;
}

export interface ForeignKey {
  readonly columns: readonly string[];
  readonly table: TableName;
  readonly references: readonly string[];
  /** In PostgreSQL, its name as SQL has it if it can be deferred, and whether it is unless told otherwise. */
  readonly deferrableAs?: string | null;
  readonly isDeferred?: boolean;
  /** Whether no constraint declares it, and only the column's name suggests it. */
  readonly isGuess?: boolean;
}

/** A condition that no row may make false. */
export interface Check {
  readonly name: string;
  readonly sql: string;
  /** For the bounds of partitions, the condition of each. */
  readonly branches?: readonly string[];
  /** Whether the column that it names is an array, and stands for each of its items. */
  readonly ofItems?: boolean;
}

export type TriggerEvent = 'insert' | 'update' | 'delete';

export interface Table extends TableName {
  readonly columns: readonly Column[];
  readonly unique: readonly Index[];
  readonly foreignKeys: readonly ForeignKey[];
  readonly checks: readonly Check[];
  /** The `where` of each partial index. */
  readonly indexConditions?: readonly { readonly sql: string; readonly isUnique: boolean }[];
  /** The first and last column of each period that may not overlap that of another row. */
  readonly periods?: readonly (readonly [start: string, end: string])[];
  /** The text of its insert triggers, as far as it may be read. */
  readonly triggerSource?: string;
  readonly quoting: Quoting;
  readonly isView: boolean;
  readonly isPartitioned?: boolean;
  /** Set where the rows of the tables that inherit from it are meant too. */
  readonly withHeirs?: boolean;
  /** The statements that fire a trigger or a rule. */
  readonly triggers: readonly TriggerEvent[];
  /** The names of the triggers that wait for the commit. */
  readonly deferredTriggers?: readonly string[];
  /** Whether its storage engine has no transactions. */
  readonly ignoresRollback?: boolean;
  /** Stands for the primary key where there is none: SQLite's row id, or a guess where keys cannot be read. */
  readonly fallbackKey?: Column | undefined;
}

export function idOf({ schema, name }: TableName): string {
  return schema === undefined ? name : `${schema}.${name}`;
}

export function columnsOf(table: Table, names: readonly string[]): Column[] {
  // A foreign key of MySQL's may spell its parent's column in another case.
  const inAnyCase = (name: string) => table.columns.find((column) => column.name.toLowerCase() === name.toLowerCase());
  return names.map(
    (name) => (table.columns.find((column) => column.name === name) ?? inAnyCase(name) ?? table.fallbackKey) as Column,
  );
}

/** Whether a row has to bring a value for a column. */
export function isRequired(column: Column): boolean {
  return !column.nullable && column.default === undefined && !column.serial && !column.generated;
}

export function refersToItself(table: Table): boolean {
  return table.foreignKeys.some((key) => idOf(key.table) === idOf(table));
}

/** The columns that tell a table's rows apart, if any do. */
export function identityOf(table: Table): Column[] | undefined {
  const isKey = ({ partial, columns }: Index): boolean =>
    !partial && columnsOf(table, columns).every(({ nullable }) => !nullable);
  const key = table.unique.find(({ primary }) => primary) ?? table.unique.find(isKey);
  return key ? columnsOf(table, key.columns) : table.fallbackKey && [table.fallbackKey];
}

/** The strings in a list of SQL literals. */
export function literalsIn(sql: string): string[] {
  return [...sql.matchAll(/'((?:[^']|'')*)'/g)].map(([, text = '']) => text.replaceAll("''", "'"));
}

export const isInForeignKey = ({ foreignKeys }: Table, { name }: Column): boolean =>
  foreignKeys.some(({ columns }) => columns.includes(name));

export const defaultsToZero = ({ default: sql = '' }: Column): boolean => /^\W*0\b/.test(sql);
