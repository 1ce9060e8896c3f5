import type { Schema } from '../../spec/internals.ts';
import type { Scope } from '../../spec/judge.ts';
import { linkName, linkTarget } from '../../spec/link.ts';
import { meet } from '../../spec/meet.ts';
import { read, readBranch } from '../../spec/read/index.ts';
import type { LinkSpec } from '../../spec/types.ts';
import { cached } from '../../util/memo.ts';
import type { Compile, Draw, Node } from '../draw/node.ts';
import { drawPinned } from '../draw/pin.ts';

/** Recursion is wound up at this depth, or once a value has recursed this often. */
const USUAL_DEPTH = 2;
const USUAL_TOTAL = 12;

function occurrences(scope: Scope | undefined, schema: Schema): number {
  let count = 0;
  for (let at = scope; at; at = at.outer) if (at.schema === schema) count++;
  return count;
}

export const compileLink: Compile<LinkSpec> = (spec, hint, compiler) => {
  const nodes = new Map<Schema, Node>();
  const nodeFor = (target: Schema): Node =>
    cached(nodes, target, () => {
      const linked = read(target, spec.preferences);
      return compiler.node(
        spec.also.reduce(meet, spec.merged.length > 0 ? readBranch(linked, spec.merged) : linked),
        hint,
      );
    });

  const draw: Draw = (run, key, pin) => {
    const { scope, closing } = run;
    const target = linkTarget(spec.schema, scope);
    if (!target)
      return run.fail('contradiction', 'link', `the link ${linkName(spec.schema)} leads to no schema in this one`);
    const depth = occurrences(scope, target);
    if (occurrences(scope, spec.schema) > spec.maxRecursion) {
      return run.fail(
        'contradiction',
        'link.maxRecursion',
        `the link ${linkName(spec.schema)} must recurse further than it may`,
      );
    }
    const { limits } = compiler.policy;
    if (Math.max(depth, run.depth) >= limits.depth || (depth > run.effort.recursion && !pin)) {
      const reason = `the recursion through ${linkName(spec.schema)} needs a key on the way to be optional, or it will not end within limits.depth (${limits.depth})`;
      return run.fail(depth > run.effort.recursion ? 'search' : 'limit', 'link', reason, true);
    }
    // Joi follows each link once for a whole validation, wherever it first meets it.
    run.verify = true;
    if (depth > 0) run.closing ||= depth >= USUAL_DEPTH || ++run.recursions > USUAL_TOTAL;
    run.scope = { schema: target, key: undefined, outer: scope };
    const value = drawPinned(run, nodeFor(target), key, pin);
    run.scope = scope;
    run.closing = closing;
    return value;
  };
  return { spec, draw };
};
