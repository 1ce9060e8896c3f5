// Which keys an object has. Joi judges dependencies and key counts on its output, so a key with a default always
// counts as present, and a stripped one never does.
import { fork, hashText } from '../../random/hash.ts';
import { basic, within } from '../../spec/demands.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { Dependency, ObjectSpec, Spec } from '../../spec/types.ts';
import { type Dictionary, reach } from '../../util/values.ts';
import type { Fail } from '../draw/node.ts';
import type { Policy } from '../draw/policy.ts';
import type { Run } from '../state/run.ts';
import type { Slot } from './known-keys.ts';
import { type Assignment, brokenClause, type Clause, propagate, solve } from './solver.ts';
import { specsAlong } from './steers.ts';

const WISH = hashText('wish');
const ORDER = hashText('order');

/** Whether a key is wanted when nothing requires or forbids it. `key` is the key's own. */
export function wishFor(run: Run, policy: Policy, presence: Spec['presence'], spec: Spec, key: number): boolean {
  let wish = true;
  // A factory calls no default function, and leaving the key out would make Joi call it.
  if (spec.default?.kind === 'function' && !policy.felicity) wish = true;
  else if (spec.stripped && policy.felicity) wish = false;
  else if (run.closing && traitsOf(spec).mustLink) return false;
  else if (presence === 'optional')
    wish = policy.chance.optional > 0 && run.random.seek(fork(key, WISH)).chance(policy.chance.optional);
  return run.flips && run.flipped(key, wish) ? !wish : wish;
}

/** Whether Joi's output has a key, where that does not depend on whether it is sent. */
export function forcedOutput(spec: Spec): boolean | undefined {
  return spec.stripped ? false : spec.default && spec.default.kind !== 'reference' ? true : undefined;
}

function clausesOf({ rule, key, peers }: Dependency, variable: (path: readonly string[]) => number): number[][] {
  const all = peers.map(variable);
  const main = key ? variable(key) : 0;
  const pairs = (): number[][] => all.flatMap((a, i) => all.slice(i + 1).map((b) => [~a, ~b]));
  switch (rule) {
    case 'and':
      return all.map((a, i) => [~a, all[(i + 1) % all.length] as number]);
    case 'nand':
      return [all.map((a) => ~a)];
    case 'or':
      return [all];
    case 'xor':
      return [all, ...pairs()];
    case 'oxor':
      return pairs();
    default:
      return all.map((peer) => [~main, rule === 'with' ? peer : ~peer]);
  }
}

/** A key of a nested object that a dependency names. */
interface Nested {
  readonly variable: number;
  readonly slot: Slot;
  readonly path: readonly string[];
  readonly spec: Spec | undefined;
}

/** Solves an object's dependencies and key count together. Variable `n` is the key of rank `n`; nested keys follow. */
export class PresencePlanner {
  readonly nested: Nested[] = [];
  /** The variables that some rule is about. */
  readonly involved = new Set<number>();
  private readonly spec: ObjectSpec;
  private readonly slots: readonly Slot[];
  private readonly policy: Policy;
  private readonly clauses: Clause[] = [];
  private readonly fixed: Assignment;
  /** Felicity keeps the key of a `without` and drops its peers. */
  private readonly favoured = new Set<number>();

  constructor(spec: ObjectSpec, slots: readonly Slot[], policy: Policy) {
    this.spec = spec;
    this.slots = slots;
    this.policy = policy;
    this.fixed = slots.map((slot) =>
      slot.renamed && slot.spec.presence !== 'required' ? false : knownPresence(slot.spec),
    );
    const variables = new Map(slots.map((slot) => [JSON.stringify([slot.name]), slot.rank]));
    const variable = (path: readonly string[]): number => {
      const id = JSON.stringify(path);
      const found = variables.get(id) ?? this.addNested(path, variable(path.slice(0, -1)));
      variables.set(id, found);
      this.involved.add(found);
      return found;
    };
    for (const dependency of spec.dependencies) {
      if ([dependency.key, ...dependency.peers].some((path) => path?.length === 0)) continue;
      const names = [...(dependency.key ? [dependency.key] : []), ...dependency.peers].map((path) => path.join('.'));
      const rule = `${dependency.rule}(${names.join(', ')})`;
      for (const literals of clausesOf(dependency, variable))
        this.clauses.push({ literals: [...new Set(literals)], rule });
      if (dependency.rule === 'without' && dependency.key && policy.felicity)
        this.favoured.add(variable(dependency.key));
    }
    if (spec.range.min > 0 || spec.range.max < Infinity || spec.bounds.length > 0)
      for (const slot of slots) this.involved.add(slot.rank);
  }

  private addNested(path: readonly string[], parent: number): number {
    const variable = this.slots.length + this.nested.length;
    const slot = this.slots.find(({ name }) => name === path[0]) as Slot;
    const along = specsAlong(slot.spec, path.slice(1));
    const [holder, spec] = [along[path.length - 2], along[path.length - 1]];
    const shut = holder?.type === 'object' && !spec && !holder.open && holder.patterns.length === 0;
    const known = shut ? false : spec && knownPresence(spec);
    const rule = `the schema of ${path.join('.')}`;
    this.nested.push({ variable, slot, path, spec });
    this.clauses.push({ literals: [~variable, parent], rule });
    if (known === false) this.fixed[variable] = false;
    if (known === true && holder?.allowed.literals.length === 0)
      this.clauses.push({ literals: [~parent, variable], rule });
    return variable;
  }

  /** Which keys to have, given what is `known` about some. `extras` is how many undeclared keys can be added. */
  plan(
    run: Run,
    key: number,
    known: Assignment,
    [min, max]: readonly [number, number],
    extras: number,
  ): boolean[] | Fail {
    const { slots, policy } = this;
    const wishes = [
      ...slots.map((slot) => {
        const { spec } = slot;
        const presence = spec.type === 'conditional' && spec.presence === 'forbidden' ? 'unset' : spec.presence;
        return !slot.unwanted && wishFor(run, policy, presence, spec, fork(key, slot.label));
      }),
      ...this.nested.map(
        ({ spec, path }) =>
          spec !== undefined && wishFor(run, policy, spec.presence, spec, fork(key, hashText(path.join('.')))),
      ),
    ];
    // Each key draws its own place in the order, so that other keys do not move it.
    const places = wishes.map((wish, variable) => {
      const label = slots[variable]?.label ?? variable;
      const lot = run.random.seek(fork(fork(key, label), ORDER)).float();
      return (wish ? 0 : 2) + (this.favoured.has(variable) && wish && run.heat === 0 ? -1 : 0) + lot;
    });
    const order = [...wishes.keys()].sort((a, b) => (places[a] as number) - (places[b] as number));
    const fixed = wishes.map((_, variable) => known[variable] ?? this.fixed[variable]);
    const attempt = (fewest: number) =>
      solve({ clauses: this.clauses, counted: slots.length, min: fewest, max }, fixed, order, wishes);
    const found = attempt(min) ?? (extras > 0 && min > 0 ? attempt(min - extras) : attempt(min));
    if (found) return found;

    const kind = found === null && known.every((value) => value === undefined) ? 'contradiction' : 'search';
    const clause = propagate(this.clauses, fixed);
    if (clause)
      return run.fail(
        kind,
        `object.${/^\w+(?=\()/.exec(clause.rule)?.[0] ?? 'with'}`,
        `${clause.rule} cannot hold, given which keys are required and which are forbidden or not declared`,
        true,
      );
    const [first] = this.spec.dependencies;
    if (first && solve({ clauses: this.clauses, counted: 0, min: 0, max: Infinity }, fixed, order, wishes) === null) {
      const rules = [...new Set(this.clauses.map(({ rule }) => rule))].slice(0, 6).join(', ');
      return run.fail(kind, `object.${first.rule}`, `no choice of keys satisfies all of ${rules}`, true);
    }
    const tooMany = fixed.slice(0, slots.length).filter(Boolean).length > max || min === 0;
    return run.fail(
      kind,
      tooMany ? 'object.max' : 'object.min',
      `it cannot have as ${tooMany ? `few as ${max}` : `many as ${min}`} keys`,
      true,
    );
  }

  /** What a plan asks of the inside of a key. */
  demandsOn(slot: Slot, plan: readonly boolean[]): Spec[] {
    return this.nested
      .filter(
        (nested) =>
          nested.slot === slot && (!nested.spec || knownPresence(nested.spec) === undefined || plan[nested.variable]),
      )
      .map(({ variable, path }) => within(path.slice(1), basic(this.spec, plan[variable] ? 'present' : 'absent')));
  }

  /** Adds the nested keys to what is known of an object's own, and says whether the dependencies hold. */
  holds(value: Dictionary, actual: Assignment): boolean {
    for (const { variable, path, spec } of this.nested) {
      const forced = spec && forcedOutput(spec);
      const holder = reach(value, path.slice(0, -1));
      actual[variable] =
        forced === undefined
          ? reach(value, path) !== undefined
          : forced &&
            (Boolean(holder) ||
              (holder === undefined && actual[this.slots.findIndex(({ name }) => name === path[0])] === true));
    }
    return !brokenClause(
      this.clauses.filter(({ rule }) => !rule.startsWith('the ')),
      actual,
    );
  }
}

function knownPresence(spec: Spec): boolean | undefined {
  if (spec.type === 'conditional') return undefined;
  return (
    forcedOutput(spec) ?? (spec.presence === 'required' ? true : spec.presence === 'forbidden' ? false : undefined)
  );
}
