// The parents that a relation draws from.

import type { Random } from '../../random/random.ts';
import { skewedPosition } from '../../random/weights.ts';
import { judge, NOWHERE } from '../../spec/judge.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { Spec } from '../../spec/types.ts';
import { cached } from '../../util/memo.ts';
import type { Dictionary } from '../../util/values.ts';
import type { Job } from '../call/job.ts';
import { specOfKey } from '../call/keys.ts';
import type { Destination, Relation } from '../destination.ts';
import { SeedProblem } from '../error.ts';
import type { OpenedTable } from '../plan/open.ts';
import { isEmpty, printOf, type Tuple, Verbatim } from '../values.ts';

/** One parent, with a value for each key of the relation. */
export interface Parent {
  readonly stored: Tuple;
  /** What Joi is given. */
  readonly inputs: Tuple;
  /** What the record then holds: Joi's output, as a `Verbatim` if the database needs its own value back. */
  readonly values: Tuple;
}

/** A stored value as text and as a number, where that loses nothing. */
function formsOf(stored: unknown): readonly unknown[] {
  if (stored instanceof Verbatim) return stored.forms;
  if (typeof stored === 'number') return [stored, String(stored)];
  return typeof stored === 'string' && String(Number(stored)) === stored ? [stored, Number(stored)] : [stored];
}

/** The first form that a key's schema takes and does not turn into another value. */
function chooseForm(
  spec: Spec | undefined,
  forms: readonly unknown[],
): { input: unknown; output: unknown } | undefined {
  const own = spec?.type === 'conditional' ? spec.base : spec;
  if (!own || traitsOf(own).targets.length > 0) {
    const input = forms.find((form) => typeof form === own?.type) ?? forms[0];
    return { input, output: input };
  }
  for (const input of forms) {
    const { error, value: output } = judge(own, input, NOWHERE, true);
    if (!error && (output === input || forms.some((form) => printOf(form) === printOf(output))))
      return { input, output };
  }
  return undefined;
}

export class Pool {
  readonly relation: Relation;
  parents: Parent[] = [];
  /** How many parents were offered, with those that the schema or the column would not take. */
  offered = 0;
  /** Whether it has just the parents that this call wrote, as a shard's has. */
  hasOnlyOwn = false;
  /** How much likelier the first parents are than the last, and whether the user has said so. */
  readonly skew: number;
  readonly isSkewGiven: boolean;
  private readonly job: Job;
  private readonly destination: Destination;
  private readonly specs: readonly (Spec | undefined)[];
  /** For each set of keys that parents were looked up by, the parents by their values there. */
  private readonly lookups = new Map<string, { keys: readonly string[]; parents: Map<string, Parent[]> }>();

  constructor({ job, destination }: OpenedTable, relation: Relation, stored: readonly Tuple[] = []) {
    this.job = job;
    this.destination = destination;
    this.relation = relation;
    this.specs = relation.keys.map((key) => specOfKey(job, key));
    const given = job.references.find(({ key }) => relation.keys.includes(key))?.skew;
    this.skew = given ?? job.skew;
    this.isSkewGiven = Boolean(given);
    for (const tuple of stored) this.offer(tuple);
  }

  /** Adds a parent, unless the record could not hold its key. */
  offer(stored: Tuple): void {
    if (stored.some(isEmpty)) return;
    this.offered++;
    const parent = this.parentFrom(stored);
    if (!parent) return;
    this.parents.push(parent);
    for (const lookup of this.lookups.values()) this.file(lookup, parent);
  }

  private parentFrom(stored: Tuple): Parent | undefined {
    const { keys, verbatim } = this.relation;
    const [inputs, values]: [unknown[], unknown[]] = [[], []];
    for (const [i, cell] of stored.entries()) {
      const chosen = chooseForm(this.specs[i], formsOf(cell));
      if (!chosen) return undefined;
      const form = this.job.options.form === 'input' ? chosen.input : chosen.output;
      const exact = verbatim && cell instanceof Verbatim;
      const value = exact ? new Verbatim(cell.raw, [form]) : form;
      if (this.destination.narrowings.get(keys[i] as string)?.fits(value) === false) return undefined;
      inputs.push(chosen.input);
      values.push(value);
    }
    return { stored, inputs, values: values.every((value, i) => value === inputs[i]) ? inputs : values };
  }

  /** Picks the position of one of some parents. */
  placeAmong(count: number, random: Random): number {
    return this.skew > 0 ? skewedPosition(random.float(), count, this.skew) : random.below(count);
  }

  keepOnly(test: (parent: Parent) => boolean): void {
    this.parents = this.parents.filter(test);
    this.lookups.clear();
  }

  /** A parent's values, by key. */
  valuesOf({ values }: Parent): Dictionary {
    return Object.fromEntries(this.relation.keys.map((key, i) => [key, values[i]]));
  }

  /** The parents that agree with the values that a record already has. */
  matching(known: Dictionary): Parent[] {
    const keys = this.relation.keys.filter((key) => Object.hasOwn(known, key));
    if (keys.length === 0) return this.parents;
    const { parents } = cached(this.lookups, keys.join('\0'), () => {
      const lookup = { keys, parents: new Map<string, Parent[]>() };
      for (const parent of this.parents) this.file(lookup, parent);
      return lookup;
    });
    return parents.get(keys.map((key) => printOf(known[key])).join('\0')) ?? [];
  }

  private file({ keys, parents }: { keys: readonly string[]; parents: Map<string, Parent[]> }, parent: Parent): void {
    const print = keys.map((key) => printOf(parent.values[this.relation.keys.indexOf(key)])).join('\0');
    cached(parents, print, () => []).push(parent);
  }

  /** Why a record that needs a parent can have none. */
  get shortage(): string {
    const { keys, table, columns } = this.relation;
    const lead = `${keys.join(', ')} refers to ${table}.${columns.join(', ')}, but`;
    if (this.offered === 0) return `${lead} there are no records there. Seed those first, or put both in one plan`;
    if (this.parents.length === 0)
      return `${lead} the schema accepts none of the ${this.offered} values there. Make the key's schema fit them`;
    return `${lead} no record there agrees with the keys that are already set. Add such a parent, or change those keys`;
  }

  noParents(): SeedProblem {
    const { keys, table } = this.relation;
    const emptyParent = this.offered === 0 ? table : undefined;
    return new SeedProblem({ table: this.job.name, problem: this.shortage, rule: keys.join(', '), emptyParent });
  }
}
