// Reads what a table's records need to know of their parents, and no more.
import type { Pin } from '../../generate/draw/node.ts';
import { readKey } from '../../realistic/keys/reading.ts';
import { childrenOf } from '../../spec/traits.ts';
import type { Spec } from '../../spec/types.ts';
import type { Destination, Relation, Store, Tuple } from '../destination.ts';
import type { Job } from '../job.ts';
import { constantOf, isEmpty, topKeys } from '../keys.ts';
import { readFacts } from './facts.ts';
import type { Kin } from './kin.ts';

/** Of the parents that an override function may name, only so many are asked for their times and tenants. */
const MOST_NAMED = 50_000;

function functionsIn(pin: Pin): unknown[] {
  return pin.kind === 'parts'
    ? [...pin.parts.values()].flatMap(functionsIn)
    : pin.kind === 'function'
      ? [pin.make]
      : [];
}

function generatorsIn(root: Spec): unknown[] {
  const specs = new Set([root]);
  for (const spec of specs) for (const child of spec.type === 'link' ? [] : childrenOf(spec)) specs.add(child);
  return [...specs].flatMap(({ generate }) => generate ?? []);
}

/** Only a function that takes nothing, or picks other parts of its context by name, is sure not to. */
function mayReadRelated(make: unknown): boolean {
  const source = Function.prototype.toString.call(make);
  return !/^[^(=]*\(\s*(\)|\{[^}]*\})/.test(source) || /related|\.\.\.|arguments|native code/.test(source);
}

/** Whether any of the user's functions may read `related`, for which whole rows have to be fetched beforehand. */
export function needsRows({ overrides, spec, options, recipe }: Job): boolean {
  const generators = Object.values(options.generators ?? recipe.options.generators ?? {});
  return (
    [...functionsIn(overrides), ...generatorsIn(spec), ...generators].some(mayReadRelated) ||
    (options.beforeInsert?.length ?? 0) > 1
  );
}

function hasTimes(job: Job, destination: Destination): boolean {
  const isDate = (key: string): boolean =>
    destination.narrowings.get(key)?.type === 'date' ||
    job.fields.some(({ name, type }) => name === key && type === 'date');
  return topKeys(job, destination).some((key) => isDate(key) || readKey(key, 'any').kind?.date);
}

export class Learner {
  private readonly store: Store<unknown>;
  private readonly job: Job;
  private readonly destination: Destination;
  private readonly kin: Kin;
  /** The ids of the plan's tables. */
  private readonly planned: readonly string[];
  private readonly wanted: { readonly time: boolean; readonly rows: boolean };

  constructor(store: Store<unknown>, job: Job, destination: Destination, kin: Kin, planned: readonly string[]) {
    this.store = store;
    this.job = job;
    this.destination = destination;
    this.kin = kin;
    this.planned = planned;
    this.wanted = { time: hasTimes(job, destination), rows: needsRows(job) };
  }

  /** With `isLate`, the parents are chosen after a record is made, so it cannot read them. */
  async learn(relation: Relation, parents: readonly { stored: Tuple }[], isLate = false): Promise<void> {
    const { kin, store, planned } = this;
    const wanted = {
      ...this.wanted,
      ...(isLate && { rows: false }),
      scopes: kin.scopes,
      areNew: planned.includes(relation.table),
    };
    const keys = parents.map(({ stored }) => stored);
    const known = kin.factsOf(relation);
    for (const [print, facts] of await readFacts(store, relation, keys, wanted)) known.set(print, facts);
  }

  /** The parents that overrides name. */
  async learnOverridden(): Promise<void> {
    const { job, store, wanted } = this;
    for (const relation of this.destination.overriddenRelations) {
      if (!wanted.time && !wanted.rows && !this.kin.isScoped(relation)) continue;
      const constants = relation.keys.map((key) => constantOf(job, key));
      const keys = constants.every(Boolean)
        ? [constants.map((constant) => constant?.value)].filter((key) => !key.some(isEmpty))
        : await store.parents(relation, wanted.rows ? Infinity : MOST_NAMED);
      await this.learn(
        relation,
        keys.map((stored) => ({ stored })),
      );
    }
  }
}
