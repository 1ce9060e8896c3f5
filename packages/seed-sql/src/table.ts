/** What a column holds, as far as it matters for writing to it. */
export type ColumnKind =
  'text' | 'uuid' | 'integer' | 'decimal' | 'float' | 'boolean' | 'date' | 'timestamp' | 'binary' | 'json' | 'other';

export interface ColumnType {
  readonly kind: ColumnKind;
  /** In characters, or with `bytes` in bytes. */
  readonly maxLength?: number | undefined;
  readonly bytes?: boolean;
  /** For numbers, and for times in milliseconds. */
  readonly min?: number | undefined;
  readonly max?: number | undefined;
  readonly step?: number | undefined;
  /** The significant digits that a single-precision float keeps. */
  readonly digits?: number | undefined;
  readonly values?: readonly string[] | undefined;
  /** A time that the driver writes and reads by the local clock. */
  readonly local?: boolean;
  /** The type of the items, if it is a PostgreSQL array. */
  readonly items?: ColumnType | undefined;
}

export interface Column extends ColumnType {
  readonly name: string;
  /** The database's own name for the type. */
  readonly type: string;
  readonly nullable: boolean;
  /** The default, as an SQL expression. */
  readonly default: string | undefined;
  /** Numbered by the database unless a value is given. */
  readonly serial: boolean;
  /** Computed by the database, always. */
  readonly generated: boolean;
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
}

export interface Table extends TableName {
  readonly columns: readonly Column[];
  readonly unique: readonly Index[];
  readonly foreignKeys: readonly ForeignKey[];
}

export function idOf({ schema, name }: TableName): string {
  return schema === undefined ? name : `${schema}.${name}`;
}

/** Whether a row has to bring a value for a column. */
export function isRequired(column: Column): boolean {
  return !column.nullable && column.default === undefined && !column.serial && !column.generated;
}

export function integers(bits: number, unsigned = false): ColumnType {
  const max = Math.min(2 ** (unsigned ? bits : bits - 1) - 1, Number.MAX_SAFE_INTEGER);
  return { kind: 'integer', min: unsigned ? 0 : Math.max(-(2 ** (bits - 1)), Number.MIN_SAFE_INTEGER), max, step: 1 };
}

export function decimals(precision: number, scale: number, unsigned = false): ColumnType {
  const step = Number(`1e${-scale}`);
  const max =
    precision > 15 ? Number(`1e${precision - scale}`) * (1 - 1e-15) : Number(`${'9'.repeat(precision)}e${-scale}`);
  return { kind: 'decimal', min: unsigned ? 0 : -max, max, step: scale > 15 ? undefined : step };
}

export const DAY = 86_400_000;

/** A time with so many decimals to its seconds. */
export function instants(decimalPlaces: number, local: boolean): ColumnType {
  return { kind: 'timestamp', step: 10 ** Math.max(0, 3 - decimalPlaces), local };
}

/** The strings in a list of SQL literals. */
export function literalsIn(sql: string): string[] {
  return [...sql.matchAll(/'((?:[^']|'')*)'/g)].map(([, text = '']) => text.replaceAll("''", "'"));
}

/** The values that a check such as knex's `enu` makes allows a column: `role in ('a', 'b')`. */
export function checkedValues(sql: string, column: string): string[] | undefined {
  const lists = sql.matchAll(
    /(?:^|check\s*)\(?\s*[`"[]?([^`"\]()\s]+|[^`"\]()]+)[`"\]]?\s+in\s*\(((?:\s*'(?:[^']|'')*'\s*,?)+)\)\s*(?:\)|$)/gi,
  );
  const found = [...lists].find(([, name]) => name === column);
  return found && literalsIn(found[2] as string);
}
