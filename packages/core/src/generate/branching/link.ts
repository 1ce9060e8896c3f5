import type { Schema } from '../../spec/internals.ts';
import { linkName, linkTarget } from '../../spec/link.ts';
import { meet } from '../../spec/meet.ts';
import { read, readBranch } from '../../spec/read/index.ts';
import type { LinkSpec } from '../../spec/types.ts';
import { cached } from '../../util/memo.ts';
import type { Compile, Draw, Node } from '../draw/node.ts';
import { drawPinned } from '../draw/pin.ts';
import { type Failure, fail } from '../state/failure.ts';
import type { Run } from '../state/run.ts';

export const compileLink: Compile<LinkSpec> = (spec, hint, compiler) => {
  const { limits } = compiler.policy;
  const nodes = new Map<Schema, Node>();
  const nodeFor = (target: Schema): Node =>
    cached(nodes, target, () => {
      const linked = read(target, spec.preferences);
      return compiler.node(
        spec.also.reduce(meet, spec.merged.length > 0 ? readBranch(linked, spec.merged) : linked),
        hint,
      );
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

  const draw: Draw = (run, stream, pin) => {
    const target = linkTarget(spec.schema, run.position.scope);
    if (!target)
      return fail('contradiction', 'link', `the link ${linkName(spec.schema)} leads to no schema in this one`);
    const failure = tooDeep(run, target, pin !== undefined);
    if (failure) return failure;
    // Joi follows each link once for a whole validation, wherever it first meets it.
    run.proof.doubt();
    return run.position.throughLink(target, () => drawPinned(run, nodeFor(target), stream, pin));
  };
  return { spec, draw, converts: false };
};
