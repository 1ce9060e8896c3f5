import { retryStream } from '../../random/hash.ts';
import type { Drawn } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import type { Flips } from '../state/variation.ts';
import type { Draw, Pin } from './node.ts';

/** Draws the given attempt at a place: the later it is, the less it resembles the first. */
export function attemptAt(run: Run, draw: Draw, stream: number, attempt: number, pin?: Pin, flips?: Flips): Drawn {
  if (attempt === 0) return draw(run, stream, pin);
  return run.variation.during(attempt, flips, () => draw(run, retryStream(stream, attempt), pin));
}
