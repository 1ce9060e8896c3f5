// Turns a condition into a rule. SQL's logic has three values, and a check passes unless its condition is false.

import { ALWAYS, allOf, anyOf, NEVER, type RowRule } from '@joinery/core/adapter/seeding';
import { countedIn, holds, isCondition, selections } from './counting.ts';
import type { Operator } from './functions.ts';
import { comparisonLeaf, containerLeaf, type Leaf, listLeaf, patternLeaf, truthLeaf } from './leaves.ts';
import { callOf, columnOf, itemsOf, literalOf, type Scope, textColumnOf, uncast } from './operands.ts';
import type { Expression } from './parse.ts';

/** What is wanted of a condition: to be `truth`, or unless `isFirm` to be null. */
interface Goal {
  readonly truth: boolean;
  readonly isFirm: boolean;
}

type Binary = Extract<Expression, { type: 'binary' }>;

const NEGATED: Record<Operator, Operator> = { '=': '!=', '!=': '=', '<': '>=', '<=': '>', '>': '<=', '>=': '<' };
const TRUE: Goal = { truth: true, isFirm: true };
const FALSE: Goal = { truth: false, isFirm: true };
const NOT_TRUE: Goal = { truth: false, isFirm: false };
/** Nested comparisons of conditions double the work at each level. */
const MOST_STEPS = 20_000;

const opposite = (goal: Goal): Goal => ({ ...goal, truth: !goal.truth });
const binary = (left: Expression, op: Binary['op'], right: Expression): Binary => ({ type: 'binary', left, op, right });
const isOperator = (op: string): op is Operator => Object.hasOwn(NEGATED, op);

export class Logic {
  /** Whether every part so far could be read. */
  isComplete = true;
  private readonly scope: Scope;
  private steps = 0;

  constructor(scope: Scope) {
    this.scope = scope;
  }

  /** The rule under which a check with this condition passes. */
  passing(node: Expression | undefined): RowRule {
    return node ? this.rule(node, { truth: true, isFirm: false }) : this.unread();
  }

  /** It asks for nothing, but is not known to hold, so the branches beside it are still drawn. */
  private unread(): RowRule {
    this.isComplete = false;
    return { all: [] };
  }

  private rule(given: Expression, goal: Goal): RowRule {
    if (++this.steps > MOST_STEPS) return this.unread();
    const node = uncast(given);
    const literal = literalOf(node);
    if (literal !== undefined)
      return (literal === null ? !goal.isFirm : Boolean(literal) === goal.truth) ? ALWAYS : NEVER;
    if (node.type === 'binary') return this.ofBinary(node, goal);
    if (node.type === 'unary') return this.ofUnary(node.op, node.operand, goal);
    if (node.type === 'ternary') {
      const within = binary(binary(node.value, '>=', node.lo), 'AND', binary(node.value, '<=', node.hi));
      return this.rule(within, node.op === 'BETWEEN' ? goal : opposite(goal));
    }
    return (
      this.byCases(node, (outcome) => this.rule(outcome, goal)) ??
      this.ofLeaf(truthLeaf(node, goal.truth, this.scope), goal)
    );
  }

  private ofLeaf(leaf: Leaf | undefined, { isFirm }: Goal): RowRule {
    if (!leaf) return this.unread();
    return allOf([
      ...(isFirm ? leaf.columns : []).map(({ name }): RowRule => ({ key: name, is: 'present' })),
      leaf.rule,
    ]);
  }

  private ofUnary(op: string, operand: Expression, goal: Goal): RowRule {
    if (op === 'NOT') return this.rule(operand, opposite(goal));
    const isSo = goal.truth !== op.includes('NOT');
    if (op.endsWith('NULL')) return this.ofNullness(operand, isSo);
    if (!op.startsWith('IS')) return this.unread();
    return this.rule(operand, { truth: op.endsWith('TRUE') === isSo, isFirm: isSo });
  }

  private ofNullness(node: Expression, isNull: boolean): RowRule {
    const literal = literalOf(node);
    if (literal !== undefined) return (literal === null) === isNull ? ALWAYS : NEVER;
    const column = textColumnOf(node, this.scope);
    if (column) return { key: column.name, is: isNull ? 'null' : 'present' };
    const row = uncast(node);
    if (row.type === 'list') return allOf(row.expressions.map((part) => this.ofNullness(part, isNull)));
    return this.byCases(node, (outcome) => this.ofNullness(outcome, isNull)) ?? this.unread();
  }

  private ofBinary(node: Binary, goal: Goal): RowRule {
    const { left, op, right, opSchema } = node;
    if (op === 'AND' || op === 'OR')
      return ((op === 'AND') === goal.truth ? allOf : anyOf)([this.rule(left, goal), this.rule(right, goal)]);
    if (opSchema === 'nullsafe') return this.ofSameness(left, right, (op === '=') === goal.truth);
    const { name, args: [list] = [] } = callOf(right) ?? {};
    if (list && (name === 'any' || name === 'all')) return this.ofQuantified(node, name === 'any', list, goal);
    if (isOperator(op)) return this.ofComparison(left, goal.truth ? op : NEGATED[op], right, goal.isFirm);
    return this.ofMembership(node, goal);
  }

  /** Whether a value is in a list, matches a pattern or holds another. */
  private ofMembership({ left, op, right, opSchema }: Binary, goal: Goal): RowRule {
    const own = /^(NOT |!~)/.test(op) ? opposite(goal) : goal;
    if (op.endsWith('IN')) return this.ofList(left, itemsOf(right), own);
    if (/LIKE|~/.test(op))
      return this.ofLeaf(patternLeaf(left, opSchema === 'glob' ? 'glob' : op, right, own.truth, this.scope), goal);
    return this.ofLeaf(goal.truth ? containerLeaf(left, op, right, this.scope) : undefined, goal);
  }

  private ofQuantified(node: Binary, isAny: boolean, list: Expression, goal: Goal): RowRule {
    const items = itemsOf(list);
    if (items[0] === list) return this.unread();
    if (node.op === (isAny ? '=' : '!=')) return this.ofList(node.left, items, isAny ? goal : opposite(goal));
    return (isAny === goal.truth ? anyOf : allOf)(items.map((right) => this.rule({ ...node, right }, goal)));
  }

  /** `is not distinct from`, under which null equals null. */
  private ofSameness(left: Expression, right: Expression, isSame: boolean): RowRule {
    const nulls = (a: boolean, b: boolean): RowRule => allOf([this.ofNullness(left, a), this.ofNullness(right, b)]);
    const filled = allOf([nulls(false, false), this.ofComparison(left, isSame ? '=' : '!=', right, true)]);
    return anyOf([filled, ...(isSame ? [nulls(true, true)] : [nulls(true, false), nulls(false, true)])]);
  }

  private ofList(node: Expression, items: readonly Expression[], goal: Goal): RowRule {
    const leaf = listLeaf(node, items, goal.truth, this.scope);
    if (leaf) return this.ofLeaf(leaf, goal);
    return (goal.truth ? anyOf : allOf)(items.map((item) => this.rule(binary(node, '=', item), goal)));
  }

  private ofComparison(left: Expression, op: Operator, right: Expression, isFirm: boolean): RowRule {
    const goal = { truth: true, isFirm };
    const [a, b] = [literalOf(left), literalOf(right)];
    if (a !== undefined && b !== undefined) return this.ofConstants(a, op, b, isFirm);
    return (
      this.ofCount(left, op, right) ??
      this.ofTruths(left, op, right, isFirm) ??
      this.byCases(left, (outcome) => this.ofComparison(outcome, op, right, isFirm)) ??
      this.byCases(right, (outcome) => this.ofComparison(left, op, outcome, isFirm)) ??
      this.ofLeaf(comparisonLeaf(left, op, right, this.scope), goal)
    );
  }

  private ofConstants(a: unknown, op: Operator, b: unknown, isFirm: boolean): RowRule {
    if (a === null || b === null) return isFirm ? NEVER : ALWAYS;
    const isText = Number.isNaN(Number(a) - Number(b));
    if (isText && op !== '=' && op !== '!=') return this.unread();
    return holds(isText ? Number(a !== b) : Number(a) - Number(b), op) ? ALWAYS : NEVER;
  }

  /** "Exactly one of" and its like. */
  private ofCount(left: Expression, op: Operator, right: Expression): RowRule | undefined {
    const [conditions, wanted] = [countedIn(left, this.scope), literalOf(right)];
    if (!conditions || conditions.length < 2 || typeof wanted !== 'number') return undefined;
    const rules = conditions.map((one) => [this.rule(one, NOT_TRUE), this.rule(one, TRUE)]);
    const ways = selections(conditions.length, op, wanted);
    return anyOf(ways.map((chosen) => allOf(rules.map((both, i) => both[Number(chosen.includes(i))] as RowRule))));
  }

  /** Two conditions compared, where false comes before true. */
  private ofTruths(left: Expression, op: Operator, right: Expression, isFirm: boolean): RowRule | undefined {
    const isTruth = (node: Expression): boolean => isCondition(node) || columnOf(node, this.scope)?.kind === 'boolean';
    if (!isCondition(left) && !isCondition(right) && !(isTruth(left) && isTruth(right))) return undefined;
    const pairs = [TRUE, FALSE].flatMap((a) => [TRUE, FALSE].map((b) => [a, b] as const));
    const firm = pairs
      .filter(([a, b]) => holds(Number(a.truth) - Number(b.truth), op))
      .map(([a, b]) => allOf([this.rule(left, a), this.rule(right, b)]));
    const nulls = [left, right].flatMap((side) => (isFirm || isCondition(side) ? [] : this.ofNullness(side, true)));
    return anyOf([...firm, ...nulls]);
  }

  /** A branch for each outcome of a `case`, `if` or `coalesce`. */
  private byCases(given: Expression, ruleFor: (outcome: Expression) => RowRule): RowRule | undefined {
    const cases = casesOf(uncast(given));
    if (!cases) return undefined;
    const earlier: RowRule[] = [];
    const branches = cases.map(({ when, outcome }) => {
      const branch = allOf([...earlier, this.rule(when, TRUE), ruleFor(outcome)]);
      earlier.push(this.rule(when, NOT_TRUE));
      return branch;
    });
    return anyOf(branches);
  }
}

function casesOf(node: Expression): { when: Expression; outcome: Expression }[] | undefined {
  const otherwise = (outcome: Expression | null | undefined) =>
    ({ when: { type: 'boolean', value: true }, outcome: outcome ?? { type: 'null' } }) as const;
  if (node.type === 'case') {
    const { value: subject } = node;
    const cases = node.whens.map(({ when, value }) => ({
      when: subject ? binary(subject, '=', when) : when,
      outcome: value,
    }));
    return [...cases, otherwise(node.else)];
  }
  const { name = '', args = [] } = callOf(node) ?? {};
  const [first, second, third] = args;
  if (first && second && (name === 'if' || name === 'iif')) return [{ when: first, outcome: second }, otherwise(third)];
  if (name !== 'coalesce' && name !== 'ifnull') return undefined;
  const filled = args
    .slice(0, -1)
    .map((outcome) => ({ when: { type: 'unary', op: 'IS NOT NULL', operand: outcome } as const, outcome }));
  return [...filled, otherwise(args.at(-1))];
}
