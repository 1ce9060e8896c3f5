// Reads the other values that a spec refers to, and blames them when it cannot be met.
import { resolve } from '../../spec/judge.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { Reference, Spec, Target } from '../../spec/types.ts';
import { type Blame, type Drawn, type Failure, fail, type Value } from '../state/failure.ts';
import type { Frame } from '../state/frame.ts';
import type { Run } from '../state/run.ts';

/** Stands for a target that, in a cycle of references, is yet to be drawn. */
export class Pending {
  declare readonly notAValue: 'pending';
}

/** The object that holds a target, and the path from there. */
function locate({ position }: Run, { up, path }: Target): { frame: Frame; path: readonly string[] } | undefined {
  const frames: Frame[] = [];
  for (let { frame } = position; frame; frame = frame.outer) frames.push(frame);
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
    return place?.frame.awaits(place.path[0] as string);
  });
}

/** What Joi would resolve a reference to, here. */
export function lookUp(run: Run, spec: Spec, reference: Reference): Drawn | Pending {
  const [target] = reference.targets;
  const { frame } = run.position;
  if (reference.plain && target?.up === 1 && target.path.length === 1 && frame && !frame.isCyclic)
    return frame.read(target.path[0] as string) as Value;
  // Joi does not order keys by references to the root.
  if (reference.targets.some(({ up }) => up === 'root')) run.proof.doubt();
  if (isPending(run, reference.targets)) return new Pending();
  try {
    return resolve(reference, spec.preferences, run.position) as Value;
  } catch (error) {
    return unresolved(run, reference, error as Error);
  }
}

function unresolved(run: Run, { source, targets }: Reference, error: Error): Failure {
  const failure = targets.some((one) => !locate(run, one))
    ? fail(
        'contradiction',
        'any.ref',
        `${source} points outside the schema, and has a value only inside the object that encloses it`,
      )
    : fail('search', 'any.ref', `${source} threw: ${error.message}`);
  return failure.asFinal().blame(blamesOn(run, targets));
}

/** Says that other values of these targets might have avoided a failure, and with `demand` which values. */
export function blamesOn(run: Run, targets: readonly Target[], demand?: Spec): Blame[] {
  return targets.flatMap((target) => {
    const place = locate(run, target);
    return place && place.path.length > 0 ? { ...place, demand } : [];
  });
}

/** Blames everything outside a spec's value that the spec reads. */
export function blameInputs(run: Run, failure: Failure, spec: Spec): Failure {
  return failure.blame(blamesOn(run, traitsOf(spec).targets));
}

/** For the user's code, which may have read any key drawn so far. */
export function blamesOnSiblings(run: Run): Blame[] {
  const keys = Object.keys(run.position.frame?.input ?? {});
  return blamesOn(
    run,
    keys.map((key) => ({ up: 1, path: [key] })),
  );
}

/** Why a reference gave nothing that can be used. */
export function unusable(reference: Reference, wanted: string): string {
  const cure = reference.targets.length === 0 ? ': pass it in { preferences: { context } }' : '';
  return `${reference.source} does not resolve to ${wanted}${cure}`;
}
