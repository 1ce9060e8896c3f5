import { checkWeights } from '../../options/check.ts';
import type { DrawContext, DrawFunction, HookContext, RandomSource } from '../../options/types.ts';
import { Random } from '../../random/random.ts';
import type { SeedBits } from '../../random/seed.ts';
import { weightedPosition } from '../../random/weights.ts';
import type { Lineage } from '../../realistic/types.ts';
import { branchesOf } from '../../spec/traits.ts';
import type { Spec } from '../../spec/types.ts';
import { once } from '../../util/memo.ts';
import type { Dictionary } from '../../util/values.ts';
import type { Run } from '../state/run.ts';

function pickByWeight<T>(random: Random, list: readonly T[], weights: readonly number[]): T {
  if (!Array.isArray(weights) || weights.length !== list.length)
    throw new TypeError(`random.pick needs a weight for each of its ${list.length} items, in a list.`);
  checkWeights({ ...weights }, 'The second argument of random.pick');
  return list[weightedPosition(random.float(), weights)] as T;
}

/** The rows that a seeded record refers to, each looked up when it is read. */
export function relatedIn(lineage: Lineage | undefined, record: () => Dictionary): DrawContext['related'] {
  const related = {};
  for (const [key, find] of lineage?.related ?? [])
    Object.defineProperty(related, key, { enumerable: true, get: () => find(record()) });
  return related;
}

/** What every function of the user's gets. */
export function hookContext(bits: SeedBits, index: number, stream: number): HookContext {
  const own = new Random(bits, index).seek(stream);
  const random: RandomSource = Object.assign(() => own.float(), {
    int: (min: number, max: number) => own.int(min, max),
    pick: <T>(list: readonly T[], weights?: readonly number[]) =>
      weights ? pickByWeight(own, list, weights) : own.pick(list),
  });
  return { index, random, transient: bits.transient ?? {} };
}

function contextFor(run: Run, stream: number): DrawContext {
  const { index, random, transient } = hookContext(run.bits, run.index, stream);
  const { upcoming, parent = {} } = run.position;
  const view = once(() => upcoming?.view() ?? parent);
  return {
    index,
    transient,
    position: run.position.itemPosition,
    get parent() {
      return view();
    },
    get related() {
      run.lineage?.needRelated();
      return relatedIn(run.lineage, () => (parent === run.record ? view() : { ...run.record, ...view() }));
    },
    random,
  };
}

/** Calls a user's generator or override function. It gives nothing if its object has given the key up for now. */
export function callUser(run: Run, stream: number, make: DrawFunction): unknown {
  const { upcoming } = run.position;
  try {
    if (upcoming?.isAbandoning) return undefined;
    const call = (): unknown => make(contextFor(run, stream));
    return run.lineage ? run.lineage.callOnce(run.index, stream, call) : call();
  } catch (error) {
    if (upcoming?.isAbandoning) return undefined;
    throw error;
  }
}

function asksForPromise(spec: Spec): boolean {
  if (spec.type !== 'object') return branchesOf(spec).some(asksForPromise);
  return spec.shell?.kind === 'instance' || spec.keys.some(({ name }) => name === 'then');
}

/** Whether a function gave a promise where the schema wants the value itself. Nobody will hear of its rejection. */
export function isStrayPromise(made: unknown, spec: Spec | undefined): boolean {
  const isPromise = typeof (made as PromiseLike<unknown> | undefined)?.then === 'function';
  if (!isPromise || (spec && asksForPromise(spec))) return false;
  (made as Partial<Promise<unknown>>).catch?.(() => {});
  return true;
}
