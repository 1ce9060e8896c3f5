import { types } from 'node:util';
import { roomFor } from '../../spec/demands.ts';
import { tighten } from '../../spec/range.ts';
import type { Bound, Spec } from '../../spec/types.ts';
import { cached } from '../../util/memo.ts';
import { FAIL, type Limits, type Node } from '../draw/node.ts';
import { blameTargets, lookUp, PENDING, unusable } from '../draw/references.ts';
import type { Run } from '../state/run.ts';

/** A referenced value as the limit that Joi takes it for, or `NaN`. */
function toLimit(spec: Spec, { rule }: Bound, value: unknown): number {
  if (spec.type === 'date') {
    if (types.isDate(value)) return value.getTime();
    if (typeof value === 'boolean' || value === null) return Number(value);
    if (typeof value !== 'string' && typeof value !== 'number') return Number.NaN;
    return new Date(/^[+-]?\d+(\.\d+)?$/.test(String(value)) ? Number(value) : value).getTime();
  }
  if (typeof value !== 'number') return Number.NaN;
  if (rule === 'multiple') return Math.round(value) > 0 && Number.isFinite(value) ? Math.round(value) : Number.NaN;
  return spec.type === 'number' || (Number.isSafeInteger(value) && value >= 0) ? value : Number.NaN;
}

/** Resolves the bounds that are references. If they leave no value, their targets are told what room is needed. */
export function withBounds(inner: Node): Node {
  const { spec } = inner;
  const rooms = new Map<Bound, Spec>();
  const blame = (run: Run, bounds: readonly Bound[]): typeof FAIL => {
    for (const bound of bounds)
      blameTargets(
        run,
        bound.reference.targets,
        cached(rooms, bound, () => roomFor(spec, bound, spec.range)),
      );
    return FAIL;
  };
  return {
    ...inner,
    domain: undefined,
    draw(run, key, pin) {
      let limits: Limits = spec.range;
      for (const bound of spec.bounds) {
        const value = lookUp(run, spec, bound.reference);
        if (value === PENDING) continue;
        if (value === FAIL) return blame(run, [bound]);
        const limit = toLimit(spec, bound, value);
        if (Number.isNaN(limit)) {
          run.fail(
            'search',
            'any.ref',
            unusable(bound.reference, spec.type === 'date' ? 'a date' : 'a valid limit'),
            true,
          );
          return blame(run, [bound]);
        }
        if (spec.type === 'date' && !types.isDate(value)) run.verify = true;
        limits =
          bound.rule === 'multiple'
            ? { ...limits, multiples: [...(limits.multiples ?? []), limit] }
            : tighten(limits, bound.rule, limit);
      }
      const value = inner.draw(run, key, pin, limits);
      if (value !== FAIL) return value;
      // It was a contradiction only with the values that the targets happened to have.
      if (run.failure.kind === 'contradiction' && run.failure.path.length === 0) run.failure.kind = 'search';
      return blame(run, spec.bounds);
    },
  };
}
