import { resolve } from '../../spec/judge.ts';
import type { Reference, Spec, Target } from '../../spec/types.ts';
import type { Frame } from '../state/frame.ts';
import type { Run } from '../state/run.ts';
import { FAIL } from './node.ts';

/** The value of a reference whose target, in a cycle of references, is yet to be drawn. */
export const PENDING: unique symbol = Symbol('pending');

/** The object that holds a target, and the path from there. */
function locate(run: Run, { up, path }: Target): { frame: Frame; path: readonly string[] } | undefined {
  const frames: Frame[] = [];
  for (let frame = run.frame; frame; frame = frame.outer) frames.push(frame);
  let level = up === 'root' ? frames.length - 1 : up - 1;
  let start = 0;
  // A path may lead back down into what is being drawn.
  while (level > 0 && start < path.length - 1 && path[start] === String(frames[level]?.key))
    [level, start] = [level - 1, start + 1];
  const frame = frames[level];
  return frame && { frame, path: path.slice(start) };
}

/** Whether any of some targets is yet to be drawn. */
export function isPending(run: Run, targets: readonly Target[]): boolean {
  return targets.some((target) => {
    const place = locate(run, target);
    return place?.frame.pending?.has(place.path[0] as string);
  });
}

/** What Joi would resolve a reference to, here. */
export function lookUp(run: Run, spec: Spec, reference: Reference): unknown {
  const [target] = reference.targets;
  const { frame } = run;
  if (reference.plain && target?.up === 1 && target.path.length === 1 && frame && !frame.pending) {
    return frame.read(target.path[0] as string);
  }
  // Joi does not order keys by references to the root.
  if (reference.targets.some(({ up }) => up === 'root')) run.verify = true;
  if (isPending(run, reference.targets)) return PENDING;
  try {
    return resolve(reference, spec.preferences, run);
  } catch (error) {
    const outside = reference.targets.some((one) => !locate(run, one));
    const reason = outside
      ? `${reference.source} points outside the schema, and has a value only inside the object that encloses it`
      : `${reference.source} threw: ${(error as Error).message}`;
    run.fail(outside ? 'contradiction' : 'search', 'any.ref', reason, true);
    blameTargets(run, reference.targets);
    return FAIL;
  }
}

/** Adds to the current failure that other values of these targets might have avoided it. */
export function blameTargets(run: Run, targets: readonly Target[], demand?: Spec): void {
  for (const target of targets) {
    const place = locate(run, target);
    if (place && place.path.length > 0) run.failure.blames.push({ ...place, demand });
  }
}

/** For the user's code, which may have read any key drawn so far. */
export function blameSiblings(run: Run): void {
  const { frame } = run;
  if (frame)
    blameTargets(
      run,
      Object.keys(frame.input).map((key) => ({ up: 1, path: [key] })),
    );
}

/** Why a reference gave nothing that can be used. */
export function unusable(reference: Reference, wanted: string): string {
  const cure = reference.targets.length === 0 ? ': pass it in { preferences: { context } }' : '';
  return `${reference.source} does not resolve to ${wanted}${cure}`;
}
