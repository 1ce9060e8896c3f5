import type { DrawContext, RandomSource } from '../../options/types.ts';
import { Random } from '../../random/random.ts';
import type { Run } from '../state/run.ts';

/** What a user's generator or override function is called with. */
export function contextFor(run: Run, stream: number): DrawContext {
  const own = new Random(run.bits, run.index).seek(stream);
  const random: RandomSource = Object.assign(() => own.float(), {
    int: (min: number, max: number) => own.int(min, max),
    pick: <T>(list: readonly T[]) => own.pick(list),
  });
  return { index: run.index, parent: run.parent ?? {}, random };
}
