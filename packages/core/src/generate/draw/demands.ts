import type { Hint } from '../../realistic/hint.ts';
import { meet } from '../../spec/meet.ts';
import type { Spec } from '../../spec/types.ts';
import type { Run } from '../state/run.ts';
import { type Compiler, FAIL, type Node } from './node.ts';
import { drawPinned, type Pin } from './pin.ts';

/** Draws a value that also meets some demands, or as many of the first ones as can be met. */
export function drawNarrowed(
  run: Run,
  compiler: Compiler,
  node: Node,
  hint: Hint,
  demands: readonly Spec[],
  key: number,
  pin?: Pin,
): unknown {
  const { work, nodes } = run;
  for (let count = pin && pin.kind !== 'parts' ? 0 : demands.length; count > 0; count--) {
    const narrowed = demands.slice(0, count).reduce(meet, node.spec);
    const value = drawPinned(run, compiler.node(narrowed, hint), key, pin);
    if (value !== FAIL || run.mendable) return value;
    if (!run.mayRetry(work, nodes)) break;
  }
  return drawPinned(run, node, key, pin);
}
