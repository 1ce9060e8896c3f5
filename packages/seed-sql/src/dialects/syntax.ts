import type { Column, Table, TableName } from '../catalog/table.ts';
import type { Parameter } from '../columns/type.ts';

/** How one database spells the parts of the statements that are otherwise the same everywhere. */
export interface Syntax {
  quote(name: string): string;
  /** The table without its heirs. */
  only(table: Table): string;
  /** The words that start an update, where `update` alone might delete a row that is in the way. */
  updateVerb?(table: Table): string;
  /** A column as it is compared with an operand, where its name will not do. */
  compared?(column: Column): string;
  /** A value in the type of its column. It is added to `bound` if the text has a placeholder for it. */
  operand(column: Column, parameter: Parameter, bound: unknown[]): string;
  /** An expression for a column's exact value, which `decode` reads. No setting of the driver changes it. */
  exact(column: Column): string;
  decode(column: Column, exact: unknown): unknown;
  select<Row = Record<string, unknown>>(sql: string, bound?: readonly unknown[]): Promise<Row[]>;
  /** Runs a statement, and says how many rows it changed. */
  change(sql: string, bound?: readonly unknown[]): Promise<number>;
}

export function quoter(mark: string): (name: string) => string {
  return (name) => mark + name.replaceAll(mark, mark + mark) + mark;
}

export function qualified({ schema, name }: TableName, quote: (name: string) => string): string {
  return schema === undefined ? quote(name) : `${quote(schema)}.${quote(name)}`;
}

/** The exact values of some columns, for a `select` or a `returning`. */
export function exactList(syntax: Syntax, columns: readonly Column[]): string {
  return columns.map((column, i) => `${syntax.exact(column)} as joinery_${i}`).join(', ');
}

/** Reads the values that `exactList` asked for. */
export function exactValues(syntax: Syntax, columns: readonly Column[], row: Record<string, unknown>): unknown[] {
  return columns.map((column, i) => {
    const exact = row[`joinery_${i}`];
    return exact === null || exact === undefined ? null : syntax.decode(column, exact);
  });
}

/** The exact value of an expression, as if a column held it. */
export async function evaluate(syntax: Syntax, column: Column, expression: string, from = ''): Promise<unknown> {
  const [row = {}] = await syntax.select(
    `select ${exactList(syntax, [column])} from (select ${expression} as ${syntax.quote(column.name)} ${from}) given`,
  );
  return exactValues(syntax, [column], row)[0];
}

const TWO_DIGITS = Array.from({ length: 60 }, (_, i) => String(i).padStart(2, '0'));

/** A month, a day or a part of a time of day, with two digits. */
export const two = (number: number): string => TWO_DIGITS[number] as string;
