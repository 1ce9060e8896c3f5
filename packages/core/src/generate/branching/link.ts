import type { Schema } from '../../spec/internals.ts';
import { linkName, linkTarget } from '../../spec/link.ts';
import { meet } from '../../spec/meet.ts';
import { read, tryBranch } from '../../spec/read/index.ts';
import type { LinkSpec } from '../../spec/types.ts';
import { added, cached } from '../../util/memo.ts';
import type { Compile, Draw, Node } from '../draw/node.ts';
import { drawPinned } from '../draw/pin.ts';
import { USUAL } from '../state/budget.ts';
import { type Failure, fail } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import { cannotMerge } from './outcomes.ts';

/** Joi goes round a circle several times for each value that it judges there. */
const CIRCLE_WORK = 30;

function inACircle(run: Run, { schema }: LinkSpec): Failure {
  if (run.isRetry) run.budget.spend(CIRCLE_WORK);
  const reason = `the link ${linkName(schema)} leads back to itself, without a key or an item on the way`;
  return fail('search', 'link', reason).asFinal();
}

export const compileLink: Compile<LinkSpec> = (spec, hint, compiler) => {
  const { limits } = compiler.policy;
  const nodes = new Map<Schema, Node | Error>();
  const nodeFor = (target: Schema): Node | Error =>
    cached(nodes, target, () => {
      const linked = read(target, spec.preferences);
      const merged = spec.merged.length > 0 ? tryBranch(linked, spec.merged) : linked;
      return merged instanceof Error ? merged : compiler.node(spec.also.reduce(meet, merged), hint);
    });

  /** Why the link may not be followed once more. An override may go deeper than a search would. */
  const tooDeep = ({ position, budget }: Run, target: Schema, isPinned: boolean): Failure | undefined => {
    if (position.timesInside(spec.schema) > spec.maxRecursion)
      return fail(
        'contradiction',
        'link.maxRecursion',
        `the link ${linkName(spec.schema)} must recurse further than it may`,
      );
    const depth = position.timesInside(target);
    const isPastEffort = depth > budget.effort.recursion;
    if (Math.max(depth, position.depth) < limits.depth && (!isPastEffort || isPinned)) return undefined;
    const reason = `the recursion through ${linkName(spec.schema)} needs a key on the way to be optional, or it will not end within limits.depth (${limits.depth})`;
    return fail(isPastEffort ? 'search' : 'limit', 'link', reason).asFinal();
  };

  const follow: Draw = (run, stream, pin) => {
    const target = linkTarget(spec.schema, run.position.scope);
    if (!target)
      return fail('contradiction', 'link', `the link ${linkName(spec.schema)} leads to no schema in this one`);
    const failure = tooDeep(run, target, pin !== undefined);
    if (failure) return failure;
    const node = nodeFor(target);
    if (node instanceof Error) return cannotMerge(node).asFinal();
    // Each level may have Joi judge all that is below it, so a retry that goes deep pays for its depth.
    if (run.isRetry && run.position.timesInside(target) > USUAL.recursion) run.budget.spend(run.position.depth);
    // Joi follows each link once for a whole validation, wherever it first meets it.
    run.proof.doubt();
    return run.position.throughLink(target, () => drawPinned(run, node, stream, pin));
  };

  /** The places that are being drawn through this link. To come to it again at one of them is to go in a circle. */
  const entered = new WeakMap<Run, Set<string>>();
  const draw: Draw = (run, stream, pin) => {
    const places = cached(entered, run, () => new Set());
    const place = `${run.position.depth}/${run.position.path()}`;
    if (!added(places, place)) return inACircle(run, spec);
    const value = follow(run, stream, pin);
    places.delete(place);
    return value;
  };
  return { spec, draw, converts: false };
};
