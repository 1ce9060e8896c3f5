// The conditions that have no other conditions inside them, as tests on columns.
import { allOf, anyOf, escapeRegex, isPlainObject, NEVER, type RowRule } from '@joinery/core/adapter/seeding';
import type { Column } from '../catalog/table.ts';
import { jsonCodec } from '../columns/json.ts';
import { DAY } from '../columns/type.ts';
import { compareFormulas } from './arithmetic.ts';
import { COMPARISONS, compareFunction, JSON_TEXTS, monthly, type Operator } from './functions.ts';
import {
  callOf,
  columnOf,
  isNumeric,
  itemsOf,
  literalOf,
  type Scope,
  textColumnOf,
  uncast,
  valueFor,
} from './operands.ts';
import type { Expression } from './parse.ts';
import { fromGlob, fromLike, fromRegex, fromSimilar } from './patterns.ts';

/** What makes a condition hold, and the columns whose being null would make it null. */
export interface Leaf {
  readonly rule: RowRule;
  readonly columns: readonly Column[];
}

const MIRRORED: Record<Operator, Operator> = { '=': '=', '!=': '!=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

const STEPS: Record<string, number> = { day: DAY, hour: 3_600_000, minute: 60_000 };

const leafOf = (column: Column, rule: RowRule | undefined): Leaf | undefined => rule && { rule, columns: [column] };

/** Whether a column's value is one of some constants, or with `holds` false none of them. */
export function listLeaf(
  node: Expression,
  items: readonly Expression[],
  holds: boolean,
  scope: Scope,
): Leaf | undefined {
  const column = textColumnOf(node, scope);
  const literals = items.map(literalOf).filter((literal) => literal !== null);
  const values = column ? literals.map((literal) => valueFor(column, literal)) : [];
  if (!column || values.length === 0 || values.includes(undefined)) return undefined;
  return leafOf(column, { key: column.name, is: holds ? 'among' : 'notAmong', values });
}

function functionLeaf(left: Expression, op: Operator, right: Expression, scope: Scope): Leaf | undefined {
  const node = uncast(left);
  const call =
    node.type === 'binary' && node.op === '%' ? { name: 'mod', args: [node.left, node.right] } : callOf(node);
  const column = textColumnOf(call?.args[0], scope);
  const value = literalOf(right);
  if (!call || !column || value === undefined || value === null) return undefined;
  return leafOf(column, compareFunction(call.name, { column, args: call.args.slice(1).map(literalOf), op, value }));
}

/** A column that equals a function of itself, as in `email = lower(email)`. */
function fixedPointLeaf(left: Expression, right: Expression, scope: Scope): Leaf | undefined {
  const call = callOf(left);
  const column = columnOf(right, scope);
  if (!call || !column || textColumnOf(call.args.at(-1), scope) !== column) return undefined;
  if (call.name === 'date_trunc' && literalOf(call.args[0]) === 'month') return leafOf(column, monthly(column, 1));
  const step = call.name === 'date_trunc' ? STEPS[String(literalOf(call.args[0]))] : undefined;
  if (step) return leafOf(column, { key: column.name, is: 'multiple', step });
  const casing = ({ lower: 'lower', lcase: 'lower', upper: 'upper', ucase: 'upper' } as const)[call.name];
  return casing && leafOf(column, { key: column.name, is: 'cased', casing });
}

function sameLeaf(left: Expression, right: Expression, scope: Scope): Leaf | undefined {
  const [a, b] = [columnOf(left, scope), columnOf(right, scope)];
  if (!a || !b || a.kind !== b.kind) return undefined;
  const same = (one: Column, other: Column): RowRule => ({ key: one.name, is: 'same', other: other.name });
  return { rule: allOf([same(a, b), same(b, a)]), columns: [a, b] };
}

function oneWayLeaf(left: Expression, op: Operator, right: Expression, scope: Scope): Leaf | undefined {
  const isNotEmpty = op === '>' && literalOf(right) === '';
  return (
    (op === '=' || op === '!=' || isNotEmpty ? listLeaf(left, [right], op === '=', scope) : undefined) ??
    functionLeaf(left, op, right, scope) ??
    (op === '=' ? fixedPointLeaf(left, right, scope) : undefined)
  );
}

export function comparisonLeaf(left: Expression, op: Operator, right: Expression, scope: Scope): Leaf | undefined {
  if (literalOf(left) === null || literalOf(right) === null) return undefined;
  return (
    oneWayLeaf(left, op, right, scope) ??
    oneWayLeaf(right, MIRRORED[op], left, scope) ??
    compareFormulas([left, right], COMPARISONS[op], scope) ??
    (op === '=' ? sameLeaf(left, right, scope) : undefined)
  );
}

function regexOf(op: string, pattern: Expression): RegExp | undefined {
  const call = callOf(pattern);
  const text = literalOf(call?.name.startsWith('similar_') ? call.args[0] : pattern);
  if (typeof text !== 'string') return undefined;
  if (call) return fromSimilar(text);
  if (op === 'glob') return fromGlob(text);
  if (op === 'starts_with') return new RegExp(`^${escapeRegex(text)}`);
  return op.endsWith('LIKE') ? fromLike(text, op.endsWith('ILIKE')) : fromRegex(text, op.endsWith('*'));
}

export function patternLeaf(
  node: Expression,
  op: string,
  pattern: Expression,
  holds: boolean,
  scope: Scope,
): Leaf | undefined {
  const column = textColumnOf(node, scope);
  // LIKE ignores case in MySQL and SQLite, so what must not match avoids both.
  const regex = regexOf(op.endsWith('LIKE') && !holds ? 'ILIKE' : op, pattern);
  return column?.kind === 'text' && regex
    ? leafOf(column, { key: column.name, is: 'matching', regex, invert: !holds })
    : undefined;
}

function containedLeaf(column: Column, text: unknown): Leaf | undefined {
  const [wanted] = jsonCodec.forms?.(String(text)) ?? [];
  if (!isPlainObject(wanted)) return undefined;
  return leafOf(
    column,
    allOf(Object.entries(wanted).map(([name, value]) => ({ key: column.name, is: 'having', name, value }))),
  );
}

/** PostgreSQL's `list <@ array[…]`, and `object ? 'key'` with its like. */
export function containerLeaf(node: Expression, op: string, operand: Expression, scope: Scope): Leaf | undefined {
  const column = columnOf(node, scope);
  const literals = itemsOf(operand).map(literalOf);
  if (!column || literals.includes(undefined)) return undefined;
  const { name: key, items, kind } = column;
  if (op === '<@' && items)
    return leafOf(column, { key, ofItems: true, is: 'among', values: literals.map((one) => valueFor(items, one)) });
  if (op === '@>' && kind === 'json') return containedLeaf(column, literalOf(operand));
  const having = literals.map((name): RowRule => ({ key, is: 'having', name: String(name) }));
  return kind === 'json' && op.startsWith('?')
    ? leafOf(column, op === '?|' ? anyOf(having) : allOf(having))
    : undefined;
}

/** A column or a call that is a condition by itself. */
export function truthLeaf(node: Expression, holds: boolean, scope: Scope): Leaf | undefined {
  const own = columnOf(node, scope);
  if (own?.kind === 'boolean') return leafOf(own, { key: own.name, is: 'among', values: [holds] });
  if (own)
    return isNumeric(own) ? leafOf(own, { key: own.name, is: holds ? 'notAmong' : 'among', values: [0] }) : undefined;
  const { name = '', args: [first, second] = [] } = callOf(node) ?? {};
  if (first && second && ['regexp_like', 'starts_with'].includes(name))
    return patternLeaf(first, name, second, holds, scope);
  const column = name === 'json_valid' ? columnOf(first, scope) : undefined;
  if (column?.kind === 'json') return leafOf(column, holds ? allOf([]) : NEVER);
  const regex = new RegExp(`${JSON_TEXTS.object.source}|${JSON_TEXTS.array.source}`);
  return column && holds ? leafOf(column, { key: column.name, is: 'matching', regex, invert: false }) : undefined;
}
