// What the two sides of a comparison are: a column, a constant, or a function of a column.

import { types } from 'node:util';
import type { Column } from '../catalog/table.ts';
import { codecOf } from '../columns/index.ts';
import { truthOf } from '../columns/number.ts';
import { momentCodec } from '../columns/time.ts';
import type { ColumnType } from '../columns/type.ts';
import type { Expression } from './parse.ts';

export type Literal = string | number | boolean | null;

/** The columns that an expression may name. */
export type Scope = readonly Column[];

export const isNumeric = ({ kind }: ColumnType): boolean => ['integer', 'decimal', 'float', 'bits'].includes(kind);
export const isTemporal = ({ kind }: ColumnType): boolean => kind === 'date' || kind === 'timestamp';

export function uncast(node: Expression): Expression {
  return node.type === 'cast' ? uncast(node.operand) : node;
}

/** The name and arguments of a call. `extract(year from a)` counts as `year(a)`. */
export function callOf(given: Expression): { name: string; args: readonly Expression[] } | undefined {
  const node = uncast(given);
  if (node.type === 'extract') return { name: node.field.name, args: [node.from] };
  if (node.type === 'substring') return { name: 'substr', args: [node.value, node.from ?? [], node.for ?? []].flat() };
  if (node.type !== 'call') return undefined;
  const [first, ...rest] = node.args;
  const isPart = node.function.name === 'date_part' && first;
  return isPart ? { name: String(literalOf(first)), args: rest } : { name: node.function.name, args: node.args };
}

export function literalOf(given: Expression | undefined): Literal | undefined {
  const node = given && uncast(given);
  if (node?.type === 'null') return null;
  if (node?.type === 'unary' && node.op === '-') {
    const inner = literalOf(node.operand);
    return typeof inner === 'number' ? -inner : undefined;
  }
  return node && ['string', 'integer', 'numeric', 'boolean'].includes(node.type)
    ? (node as { value: Literal }).value
    : undefined;
}

/** The items of `(1, 2)`, `array[1, 2]` or `'{1,2}'`. */
export function itemsOf(given: Expression): readonly Expression[] {
  const node = uncast(given);
  if (node.type === 'list' || node.type === 'array') return node.expressions;
  const [, inner] = (given.type === 'cast' && node.type === 'string' && /^\{(.*)\}$/s.exec(node.value)) || [];
  if (inner === undefined) return [given];
  const items = [...inner.matchAll(/"((?:[^"\\]|\\.)*)"|[^,]+/g)];
  return items.map(([bare, quoted]) => ({ type: 'string', value: quoted?.replace(/\\(.)/g, '$1') ?? bare }));
}

export function columnOf(given: Expression | undefined, scope: Scope): Column | undefined {
  const node = given && uncast(given);
  if (node?.type !== 'ref') return undefined;
  return (
    scope.find(({ name }) => name === node.name) ??
    scope.find(({ name }) => name.toLowerCase() === node.name.toLowerCase())
  );
}

const FOLDS = ['lower', 'upper', 'lcase', 'ucase', 'trim', 'btrim', 'ltrim', 'rtrim'];

/** A column, also inside functions that leave most of the texts that they give as they are. */
export function textColumnOf(node: Expression | undefined, scope: Scope): Column | undefined {
  const call = node && callOf(node);
  return call && FOLDS.includes(call.name) ? textColumnOf(call.args[0], scope) : columnOf(node, scope);
}

export function timeOf(column: ColumnType, text: string): Date | undefined {
  const codec = column.affinity ? momentCodec({ kind: 'timestamp', clock: 'Z' }) : codecOf(column);
  return codec.forms?.(text).find(types.isDate);
}

/** A constant as a record would have it for a column. `undefined` if it is none of the column's values. */
export function valueFor(column: ColumnType, literal: Literal | undefined): unknown {
  if (literal === undefined || literal === null) return undefined;
  if (column.kind === 'boolean') return truthOf(literal);
  if (isNumeric(column)) return Number.isFinite(Number(literal)) ? Number(literal) : undefined;
  if (isTemporal(column)) return typeof literal === 'string' ? timeOf(column, literal) : undefined;
  if (column.kind === 'other') return literal;
  return ['text', 'uuid', 'time'].includes(column.kind) ? String(literal) : undefined;
}
