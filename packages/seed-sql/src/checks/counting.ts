// Sums of conditions, as in `num_nonnulls(a, b) = 1`.

import type { Operator } from './functions.ts';
import { callOf, columnOf, literalOf, type Scope, uncast } from './operands.ts';
import type { Expression } from './parse.ts';

/** A count that can be reached in more ways than this is drawn in only some of them. */
const MOST_WAYS = 50;

export function isCondition(given: Expression): boolean {
  const node = uncast(given);
  if (node.type === 'binary') return /^(AND|OR|!?=|[<>]=?|!?~\*?)$|IN$|LIKE$/.test(node.op);
  return node.type === 'ternary' || (node.type === 'unary' && /^(IS|NOT)/.test(node.op));
}

/** The conditions that an expression counts. `undefined` if it does anything else. */
export function countedIn(given: Expression, scope: Scope): Expression[] | undefined {
  const node = uncast(given);
  if (isCondition(node) || columnOf(node, scope)?.kind === 'boolean') return [node];
  if (node.type === 'binary' && node.op === '+') {
    const [left, right] = [countedIn(node.left, scope), countedIn(node.right, scope)];
    return left && right && [...left, ...right];
  }
  if (node.type === 'case') return countedByCase(node);
  const { name, args = [] } = callOf(node) ?? {};
  if (name !== 'num_nonnulls' && name !== 'num_nulls') return undefined;
  return args.map((operand) => ({ type: 'unary', op: name === 'num_nulls' ? 'IS NULL' : 'IS NOT NULL', operand }));
}

function countedByCase({
  value,
  whens: [only, ...more],
  else: rest,
}: Extract<Expression, { type: 'case' }>): Expression[] | undefined {
  if (value || !only || more.length > 0) return undefined;
  const outcomes = `${literalOf(only.value)}${literalOf(rest ?? undefined)}`;
  if (outcomes === '10') return [only.when];
  return outcomes === '01' ? [{ type: 'unary', op: 'IS NOT TRUE', operand: only.when }] : undefined;
}

/** Whether two numbers with this difference compare so. */
export function holds(difference: number, op: Operator): boolean {
  if (difference === 0) return op !== '!=' && op.includes('=');
  return op === '!=' || op.startsWith(difference < 0 ? '<' : '>');
}

function* choose(size: number, count: number, from = 0): Generator<number[]> {
  if (count === 0) yield [];
  else for (let i = from; i <= size - count; i++) for (const rest of choose(size, count - 1, i + 1)) yield [i, ...rest];
}

/** The ways to pick among `size` conditions so that their number compares so with `wanted`. */
export function selections(size: number, op: Operator, wanted: number): number[][] {
  const ways: number[][] = [];
  for (let count = 0; count <= size; count++) {
    const start = ways.length;
    for (const way of holds(count - wanted, op) ? choose(size, count) : [])
      if (ways.push(way) - start >= Math.max(MOST_WAYS, size)) break;
  }
  return ways;
}
