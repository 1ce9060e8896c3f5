// Which keys an object has. Joi judges dependencies and key counts on its output, so a key with a default always
// counts as present, and a stripped one never does.
import { fork, hashText } from '../../random/hash.ts';
import { basic, within } from '../../spec/demands.ts';
import type { Dependency, ObjectSpec, Spec } from '../../spec/types.ts';
import { type Dictionary, reach } from '../../util/values.ts';
import type { Policy } from '../draw/policy.ts';
import { type Failure, fail } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import type { KnownKey } from './known-keys.ts';
import { type Assignment, brokenClause, type Clause, propagate, solve } from './solver.ts';
import { specsAlong } from './steers.ts';
import { forcedOutput, isKeyWanted, knownPresence } from './wanted.ts';

const ORDER = hashText('order');

/** A clause, with where it comes from. */
interface RuleClause extends Clause {
  /** `undefined` for one that follows from the schema of a nested key. */
  readonly dependency: Dependency | undefined;
  /** For messages. */
  readonly words: string;
}

export function countsKeys({ range, bounds }: ObjectSpec): boolean {
  return range.min > 0 || range.max < Infinity || bounds.length > 0;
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
  readonly key: KnownKey;
  readonly path: readonly string[];
  readonly spec: Spec | undefined;
}

/** Solves an object's dependencies and key count together. Variable `n` is the key of rank `n`; nested keys follow. */
export class PresencePlanner {
  readonly nested: Nested[] = [];
  /** The variables that some rule is about. */
  readonly involved = new Set<number>();
  private readonly spec: ObjectSpec;
  private readonly keys: readonly KnownKey[];
  private readonly policy: Policy;
  private readonly clauses: RuleClause[] = [];
  private readonly fixed: Assignment;
  /** Felicity keeps the key of a `without` and drops its peers. */
  private readonly favoured = new Set<number>();

  constructor(spec: ObjectSpec, keys: readonly KnownKey[], policy: Policy) {
    this.spec = spec;
    this.keys = keys;
    this.policy = policy;
    this.fixed = keys.map((key) => (key.renamed && key.spec.presence !== 'required' ? false : knownPresence(key.spec)));
    const variables = new Map(keys.map((key) => [JSON.stringify([key.name]), key.rank]));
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
      const words = `${dependency.rule}(${names.join(', ')})`;
      for (const literals of clausesOf(dependency, variable))
        this.clauses.push({ literals: [...new Set(literals)], dependency, words });
      if (dependency.rule === 'without' && dependency.key && policy.felicity)
        this.favoured.add(variable(dependency.key));
    }
    if (countsKeys(spec)) for (const key of keys) this.involved.add(key.rank);
  }

  private addNested(path: readonly string[], parent: number): number {
    const variable = this.keys.length + this.nested.length;
    const key = this.keys.find(({ name }) => name === path[0]) as KnownKey;
    const along = specsAlong(key.spec, path.slice(1));
    const [holder, spec] = [along[path.length - 2], along[path.length - 1]];
    const shut = holder?.type === 'object' && !spec && !holder.open && holder.patterns.length === 0;
    const known = shut ? false : spec && knownPresence(spec);
    const origin = { dependency: undefined, words: `the schema of ${path.join('.')}` };
    this.nested.push({ variable, key, path, spec });
    this.clauses.push({ literals: [~variable, parent], ...origin });
    if (known === false) this.fixed[variable] = false;
    if (known === true && holder?.allowed.literals.length === 0)
      this.clauses.push({ literals: [~parent, variable], ...origin });
    return variable;
  }

  /** Which keys to have, given what is `known` about some. With `takesExtras`, undeclared keys can make up the count. */
  plan(
    run: Run,
    stream: number,
    known: Assignment,
    [min, max]: readonly [number, number],
    takesExtras: boolean,
  ): boolean[] | Failure {
    const wanted = this.wantedKeys(run, stream);
    const order = this.priorities(run, stream, wanted);
    const fixed = wanted.map((_, variable) => known[variable] ?? this.fixed[variable]);
    const solveFor = (fewest: number, most: number) =>
      solve({ clauses: this.clauses, counted: this.keys.length, min: fewest, max: most }, fixed, order, wanted);
    let found = solveFor(min, max);
    if (!found && takesExtras && min > 0) found = solveFor(0, max);
    if (found) return found;
    const kind = found === null && known.every((value) => value === undefined) ? 'contradiction' : 'search';
    const [rule, reason] = this.whyNone(fixed, min, max, () => solveFor(0, Infinity) === null);
    return fail(kind, `object.${rule}`, reason).asFinal();
  }

  private wantedKeys(run: Run, stream: number): boolean[] {
    const { policy } = this;
    const own = this.keys.map(({ spec, unwanted, label }) => {
      const presence = spec.type === 'conditional' && spec.presence === 'forbidden' ? 'unset' : spec.presence;
      return !unwanted && isKeyWanted(run, policy, presence, spec, fork(stream, label));
    });
    const nested = this.nested.map(
      ({ spec, path }) =>
        spec !== undefined && isKeyWanted(run, policy, spec.presence, spec, fork(stream, hashText(path.join('.')))),
    );
    return [...own, ...nested];
  }

  /** The order in which keys get to be as wanted. Each key draws its own place in it, so that other keys do not move it. */
  private priorities(run: Run, stream: number, wanted: readonly boolean[]): number[] {
    const places = wanted.map((isWanted, variable) => {
      const label = this.keys[variable]?.label ?? variable;
      const lot = run.random.seek(fork(fork(stream, label), ORDER)).float();
      return (isWanted ? 0 : 2) + (this.favoured.has(variable) && isWanted && !run.isRetry ? -1 : 0) + lot;
    });
    return [...wanted.keys()].sort((a, b) => (places[a] as number) - (places[b] as number));
  }

  private whyNone(
    fixed: Assignment,
    min: number,
    max: number,
    failsAtAnyCount: () => boolean,
  ): [rule: string, reason: string] {
    const clause = propagate(this.clauses, fixed);
    if (clause) {
      const reason = `${clause.words} cannot hold, given which keys are required and which are forbidden or not declared`;
      return [clause.dependency?.rule ?? 'with', reason];
    }
    const [first] = this.spec.dependencies;
    if (first && failsAtAnyCount()) {
      const rules = [...new Set(this.clauses.map(({ words }) => words))].slice(0, 6).join(', ');
      return [first.rule, `no choice of keys satisfies all of ${rules}`];
    }
    const hasTooMany = fixed.slice(0, this.keys.length).filter(Boolean).length > max || min === 0;
    return hasTooMany
      ? ['max', `it cannot have as few as ${max} keys`]
      : ['min', `it cannot have as many as ${min} keys`];
  }

  /** What a plan asks of the inside of a key. */
  demandsOn(key: KnownKey, plan: readonly boolean[]): Spec[] {
    return this.nested
      .filter(
        (nested) =>
          nested.key === key && (!nested.spec || knownPresence(nested.spec) === undefined || plan[nested.variable]),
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
              (holder === undefined && actual[this.keys.findIndex(({ name }) => name === path[0])] === true));
    }
    return !brokenClause(
      this.clauses.filter(({ dependency }) => dependency),
      actual,
    );
  }
}
