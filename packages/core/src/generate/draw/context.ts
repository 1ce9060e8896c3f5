import type { DrawContext, DrawFunction, RandomSource } from '../../options/types.ts';
import { Random } from '../../random/random.ts';
import { branchesOf } from '../../spec/traits.ts';
import type { Spec } from '../../spec/types.ts';
import { once } from '../../util/memo.ts';
import type { Run } from '../state/run.ts';

function contextFor(run: Run, stream: number): DrawContext {
  const own = new Random(run.bits, run.index).seek(stream);
  const random: RandomSource = Object.assign(() => own.float(), {
    int: (min: number, max: number) => own.int(min, max),
    pick: <T>(list: readonly T[]) => own.pick(list),
  });
  const { upcoming, parent = {} } = run.position;
  const view = once(() => upcoming?.view() ?? parent);
  return {
    index: run.index,
    get parent() {
      return view();
    },
    random,
  };
}

/** Calls a user's generator or override function. It gives nothing if its object has given the key up for now. */
export function callUser(run: Run, stream: number, make: DrawFunction): unknown {
  const { upcoming } = run.position;
  try {
    return upcoming?.isAbandoning ? undefined : make(contextFor(run, stream));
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
