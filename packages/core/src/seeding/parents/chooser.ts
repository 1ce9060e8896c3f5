// Gives each record of a table its parents, by the ways that suit its relations.

import { GenerationError } from '../../errors.ts';
import type { Pin } from '../../generate/draw/node.ts';
import { mergePins, pinAt, toPin } from '../../generate/draw/pin.ts';
import { copyOf } from '../../generate/state/failure.ts';
import type { Lineage } from '../../realistic/types.ts';
import type { Dictionary } from '../../util/values.ts';
import type { Job } from '../call/job.ts';
import { changeIn, pathOf } from '../call/keys.ts';
import type { TablePlan } from '../plan/table.ts';
import type { BadValue } from '../store.ts';
import { plainForms, Verbatim } from '../values.ts';
import { lineageOf } from './lineage.ts';
import type { Parents } from './read.ts';
import { withinTenants } from './tenant-pools.ts';
import type { Attempt, DraftRecord, ParentChoice, Situation, Way } from './way.ts';
import { combinedWays } from './ways/combined.ts';
import { eachParentWays } from './ways/each.ts';
import { laterWays } from './ways/later.ts';
import { listedWays } from './ways/listed.ts';
import { oppositeWays } from './ways/opposite.ts';
import { perWays } from './ways/per.ts';
import { togetherWays } from './ways/together.ts';
import { treeWays } from './ways/tree.ts';
import { unlinkedWays } from './ways/unlinked.ts';

/** Each gives the ways for the relations that it takes. They are asked in this order, which is also the order of their steps. */
const WAYS: readonly ((situation: Situation) => Way[])[] = [
  perWays,
  togetherWays,
  eachParentWays,
  combinedWays,
  oppositeWays,
  listedWays,
  treeWays,
  unlinkedWays,
  laterWays,
];

export interface ParentChooser {
  readonly ways: readonly Way[];
  readonly parents: Parents;
  /** What the engine and the user's functions know of the parents. */
  readonly lineage: Lineage;
}

export function parentChooserFor(plan: TablePlan, parents: Parents, total: number): ParentChooser {
  const least = plan.job.acceptsFewer ? 0 : total;
  const ways: Way[] = [];
  let pools = withinTenants(plan, parents, least);
  for (const waysFor of WAYS) {
    ways.push(...waysFor({ plan, parents, pools, total, least }));
    pools = pools.filter(({ relation }) => !ways.some(({ relations }) => relations.includes(relation)));
  }
  const late = ways.flatMap(({ isLate, relations }) => (isLate ? relations : []));
  return { ways, parents, lineage: lineageOf(plan, parents, late) };
}

/** Pins a value that its own key accepts. It may still be converted or break a rule between keys, so Joi is asked. */
function unverified(value: unknown): Pin {
  return {
    kind: 'draw',
    soft: true,
    draw(run) {
      run.proof.doubt();
      return copyOf(value);
    },
  };
}

/** Pins a parent's keys, and leaves it to the schema whether they are there. */
function pinOf(job: Job, { relation, parent, empty }: ParentChoice): Pin | undefined {
  if (empty) return toPin(empty);
  return parent.inputs
    .map((input, i): Pin | undefined => pinAt(pathOf(job, relation.keys[i] as string), unverified(input)))
    .reduce(mergePins);
}

/** Draws a record around some values. */
export type DrawAround = (attempt: Attempt, pin: Pin | undefined) => Dictionary;

class OpenDraft implements DraftRecord {
  readonly attempt: Attempt;
  readonly chosen: Dictionary;
  readonly revised: Dictionary = {};
  record: Dictionary;
  private pin: Pin | undefined;
  private readonly redraw: DrawAround | undefined;

  constructor(attempt: Attempt, chosen: Dictionary, pin: Pin | undefined, draw: DrawAround, hasFreeKeys: boolean) {
    this.attempt = attempt;
    this.chosen = chosen;
    this.pin = pin;
    this.redraw = hasFreeKeys ? undefined : draw;
    this.record = draw(attempt, pin);
  }

  revise(values: Dictionary, kept: Dictionary): boolean {
    if (this.redraw && Object.keys(values).length > 0) {
      const forms = Object.entries({ ...kept, ...values }).map(([key, value]) => [key, plainForms(value)]);
      const pin = mergePins(this.pin, toPin(Object.fromEntries(forms)));
      try {
        this.record = this.redraw(this.attempt, pin);
      } catch (error) {
        if (error instanceof GenerationError) return false;
        throw error;
      }
      this.pin = pin;
    }
    Object.assign(this.revised, values);
    return true;
  }
}

/** Puts the parents' keys into a record as the database needs them back. */
function storeKeys(job: Job, { record, revised }: DraftRecord, choices: readonly ParentChoice[]): void {
  for (const { relation, parent } of choices) {
    for (const [i, value] of parent?.values.entries() ?? []) {
      const key = relation.keys[i] as string;
      if (value instanceof Verbatim && !job.overridden.has(key)) changeIn(record, pathOf(job, key), () => value);
    }
  }
  for (const key in revised) {
    if (revised[key] === undefined) delete record[key];
    else record[key] = revised[key];
  }
}

export type DrawnRecord =
  { readonly record: Dictionary; readonly badValue?: undefined } | { readonly badValue: BadValue };

/** One record with its parents, or why there is none. `hasFreeKeys` says that no key of the schema depends on another. */
export function withParents(
  job: Job,
  { ways }: ParentChooser,
  attempt: Attempt,
  draw: DrawAround,
  hasFreeKeys: boolean,
): DrawnRecord {
  const choices: ParentChoice[] = [];
  const chosen: Dictionary = {};
  let pin: Pin | undefined;
  for (const way of ways) {
    const found = way.choose?.(attempt, chosen);
    if (!found) continue;
    if ('reason' in found) return { badValue: found };
    for (const choice of found) {
      choices.push(choice);
      pin = mergePins(pin, pinOf(job, choice));
      for (const [i, value] of choice.parent?.values.entries() ?? []) chosen[choice.relation.keys[i] as string] = value;
    }
  }
  const draft = new OpenDraft(attempt, chosen, pin, draw, hasFreeKeys);
  for (const way of ways) {
    const badValue = way.revise?.(draft);
    if (badValue) return { badValue };
  }
  storeKeys(job, draft, choices);
  for (const way of ways) way.complete?.(draft.record, attempt);
  return { record: draft.record };
}
