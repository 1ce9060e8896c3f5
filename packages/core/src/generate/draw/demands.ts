import type { Hint } from '../../realistic/types.ts';
import { meet } from '../../spec/meet.ts';
import type { Spec } from '../../spec/types.ts';
import { type Drawn, failed } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import type { Compiler, Node, Pin } from './node.ts';
import { drawPinned } from './pin.ts';

/** Draws a value that also meets some demands, or as many of the first ones as can be met. */
export function drawNarrowed(
  run: Run,
  compiler: Compiler,
  node: Node,
  hint: Hint,
  demands: readonly Spec[],
  stream: number,
  pin?: Pin,
): Drawn {
  const loop = run.budget.startLoop();
  for (let count = pin && pin.kind !== 'parts' ? 0 : demands.length; count > 0; count--) {
    const narrowed = demands.slice(0, count).reduce(meet, node.spec);
    const drawn = drawPinned(run, compiler.node(narrowed, hint), stream, pin);
    if (!failed(drawn) || drawn.isRepairable) return drawn;
    if (!run.budget.mayRetry(loop)) break;
  }
  return drawPinned(run, node, stream, pin);
}
