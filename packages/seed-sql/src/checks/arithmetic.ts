// Comparisons of numbers and times, solved for a column. Times are in milliseconds.

import { allOf, type Comparison, type KeyTest, type RowRule } from '@joinery/core/adapter/seeding';
import type { Column } from '../catalog/table.ts';
import { DAY } from '../columns/type.ts';
import { callOf, columnOf, isNumeric, isTemporal, literalOf, type Scope, timeOf, uncast } from './operands.ts';
import type { Expression } from './parse.ts';

/** An expression as a function of its columns' values. */
interface Formula {
  readonly columns: readonly Column[];
  /** Whether it is a sum of columns times constants. */
  readonly isLinear: boolean;
  readonly readsClock?: boolean;
  at(valueIn: (column: Column) => number, now: number): number;
}

const UNITS: Record<string, number> = {
  y: 365.25 * DAY,
  mo: 30.44 * DAY,
  w: 7 * DAY,
  d: DAY,
  h: 3_600_000,
  mi: 60_000,
  s: 1000,
};
const CLOCKS = ['now', 'current_date', 'current_timestamp', 'localtimestamp', 'curdate', 'transaction_timestamp'];
const OPERATORS: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};
const FUNCTIONS: Record<string, (...values: number[]) => number> = {
  abs: Math.abs,
  ceil: Math.ceil,
  floor: Math.floor,
  greatest: Math.max,
  least: Math.min,
  round: (value, places = 0) => Number((value * (1 + Number.EPSILON)).toFixed(Math.max(0, Math.min(places, 20)))),
};
const FLIPPED: Record<Comparison, Comparison> = { min: 'max', max: 'min', greater: 'less', less: 'greater' };

const CLOCK: Formula = { columns: [], isLinear: true, readsClock: true, at: (_, now) => now };

const constant = (value: number | undefined): Formula | undefined =>
  value === undefined || Number.isNaN(value) ? undefined : { columns: [], isLinear: true, at: () => value };

function intervalOf(text: string): number | undefined {
  const parts = [...text.matchAll(/(-?[\d.]+) *(y|mo|w|d|h|mi|s)|(-?)(\d+):(\d+)(?::([\d.]+))?/g)];
  const lengths = parts.map(([, count, unit = '', sign, hours, minutes, seconds = 0]) =>
    count
      ? Number(count) * (UNITS[unit] as number)
      : (sign ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)),
  );
  return parts.length > 0 ? lengths.reduce((sum, length) => sum + length) : undefined;
}

function combined(
  parts: readonly (Formula | undefined)[],
  isLinear: boolean,
  how: (...values: number[]) => number,
): Formula | undefined {
  if (!parts.every((part) => part !== undefined)) return undefined;
  return {
    columns: [...new Set(parts.flatMap(({ columns }) => columns))],
    isLinear: isLinear && parts.every((part) => part.isLinear),
    readsClock: parts.some((part) => part.readsClock),
    at: (valueIn, now) => how(...parts.map((part) => part.at(valueIn, now))),
  };
}

class Formulas {
  private readonly scope: Scope;
  /** A column of times that takes part. Beside one, a plain number is so many days. */
  private readonly time: Column | undefined;

  constructor(scope: Scope, time: Column | undefined) {
    this.scope = scope;
    this.time = time;
  }

  of(given: Expression): Formula | undefined {
    const node = uncast(given);
    if (node.type === 'binary') return this.ofOperation(node.op, this.of(node.left), this.of(node.right));
    if (node.type === 'unary' && node.op === '-') return combined([this.of(node.operand)], true, (value) => -value);
    const call = callOf(node);
    if (this.time && CLOCKS.includes(node.type === 'keyword' ? node.keyword : (call?.name ?? ''))) return CLOCK;
    if (!call) return this.ofLeaf(node);
    if (call.name === 'age') {
      const [earlier, later = CLOCK] = call.args.map((one) => this.of(one) ?? null).reverse();
      return this.ofOperation('-', later ?? undefined, earlier ?? undefined);
    }
    const how = Object.hasOwn(FUNCTIONS, call.name) ? FUNCTIONS[call.name] : undefined;
    return (
      how &&
      combined(
        call.args.map((one) => this.of(one)),
        false,
        how,
      )
    );
  }

  private ofOperation(op: string, left: Formula | undefined, right: Formula | undefined): Formula | undefined {
    const how = OPERATORS[op];
    const isSum = op === '+' || op === '-';
    if (!how || (this.time && !isSum)) return undefined;
    return combined(
      [left, right],
      isSum || right?.columns.length === 0 || (op === '*' && left?.columns.length === 0),
      how,
    );
  }

  private ofLeaf(node: Expression): Formula | undefined {
    const { time } = this;
    const unit = time ? DAY : 1;
    const column = columnOf(node, this.scope);
    if (column && (isNumeric(column) || isTemporal(column)))
      return { columns: [column], isLinear: true, at: (valueIn) => valueIn(column) * (isNumeric(column) ? unit : 1) };
    const literal = literalOf(node);
    if (typeof literal === 'number') return time?.affinity ? undefined : constant(literal * unit);
    if (typeof literal !== 'string') return undefined;
    if (!time) return constant(Number(literal));
    return constant(/^\d{4}-/.test(literal) ? timeOf(time, literal)?.getTime() : intervalOf(literal));
  }
}

function columnsIn(node: unknown, scope: Scope): Column[] {
  if (typeof node !== 'object' || node === null) return [];
  const own = columnOf(node as Expression, scope);
  return own ? [own] : Object.values(node).flatMap((part) => columnsIn(part, scope));
}

/** Rounds away the noise of floating point, and for an equality what the column would not keep. */
function tidy(limit: number, column: Column, isEquality: boolean): number {
  if (isTemporal(column)) return Math.round(limit);
  return isEquality && column.scale !== undefined && column.scale >= 0 && column.scale < 20
    ? Number(limit.toFixed(column.scale))
    : Number(limit.toPrecision(15));
}

/** A limit by the clock keeps a day's distance, and is the same all day. */
function steady(limit: number, rule: Comparison): number {
  return (Math.floor(limit / DAY) + (rule === 'min' || rule === 'greater' ? 2 : -1)) * DAY;
}

/** The test on a column, in which the formula is linear, for the formula to compare so with zero. */
function solved(formula: Formula, column: Column, comparison: Comparison, isEquality: boolean): KeyTest[] {
  const others = formula.columns.filter((other) => other !== column);
  const at = (own: number, values: readonly number[], now = 0): number =>
    formula.at((one) => (one === column ? own : (values[others.indexOf(one)] ?? 1)), now);
  const slope = Number(((at(2 ** 40, []) - at(0, [])) / 2 ** 40).toPrecision(8));
  if (!slope) return [];
  const rule = slope > 0 ? comparison : FLIPPED[comparison];
  const limit = (values: readonly number[], now = Date.now()): number =>
    tidy(-at(0, values, now) / slope, column, isEquality) + 0;
  const test = { key: column.name, type: isTemporal(column) ? 'date' : 'number', rule } as const;
  if (others.length > 0) return [{ ...test, is: 'tied', others: others.map(({ name }) => name), limit }];
  if (!formula.readsClock) return [{ ...test, is: 'compared', limit: limit([]) }];
  const limitAt = (now: number): number => steady(limit([], now), rule);
  return [{ ...test, is: 'compared', limit: limitAt(Date.now()), limitAt }];
}

/** An equality is two comparisons. `undefined` if the sides are not arithmetic, or no column can be solved for. */
export function compareFormulas(
  sides: readonly [Expression, Expression],
  comparisons: readonly Comparison[],
  scope: Scope,
): { rule: RowRule; columns: readonly Column[] } | undefined {
  const formulas = new Formulas(scope, columnsIn(sides, scope).find(isTemporal));
  const parts = sides.map((side) => formulas.of(side));
  const difference = combined(parts, true, (a, b) => a - b);
  if (!difference) return undefined;
  const { columns, isLinear } = difference;
  const alone = sides.flatMap((side, i) => {
    const column = columnOf(side, scope);
    return column && !parts[1 - i]?.columns.includes(column) ? column : [];
  });
  const unknowns =
    isLinear && columns.length <= 2 ? columns : (alone.length > 0 || !isLinear ? alone : columns).slice(-1);
  const tests = unknowns.flatMap((column) =>
    comparisons.flatMap((comparison) => solved(difference, column, comparison, comparisons.length > 1)),
  );
  return tests.length > 0 ? { rule: allOf(tests), columns } : undefined;
}
