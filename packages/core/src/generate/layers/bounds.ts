import { basic, roomFor } from '../../spec/demands.ts';
import { hasLength, tighten } from '../../spec/range.ts';
import type { Bound, Spec } from '../../spec/types.ts';
import { isDate } from '../../util/kinds.ts';
import { cached } from '../../util/memo.ts';
import type { Node, ResolvedRange } from '../draw/node.ts';
import { blameInputs, blamesOn, lookUp, Pending, unusable } from '../draw/references.ts';
import { LAST_RESORT } from '../state/budget.ts';
import { type Blame, type Failure, fail, failed } from '../state/failure.ts';
import type { Run } from '../state/run.ts';

/** A referenced value as the limit that Joi takes it for, or `NaN`. */
function toLimit(spec: Spec, { rule }: Bound, value: unknown): number {
  if (spec.type === 'date') {
    if (isDate(value)) return value.getTime();
    if (typeof value === 'boolean' || value === null) return Number(value);
    if (typeof value !== 'string' && typeof value !== 'number') return Number.NaN;
    return new Date(/^[+-]?\d+(\.\d+)?$/.test(String(value)) ? Number(value) : value).getTime();
  }
  if (typeof value !== 'number') return Number.NaN;
  if (rule === 'multiple') return Math.round(value) > 0 && Number.isFinite(value) ? Math.round(value) : Number.NaN;
  return spec.type === 'number' || (Number.isSafeInteger(value) && value >= 0) ? value : Number.NaN;
}

function narrowedTo(range: ResolvedRange, { rule }: Bound, limit: number): ResolvedRange {
  return rule === 'multiple'
    ? { ...range, multiples: [...(range.multiples ?? []), limit] }
    : tighten(range, rule, limit);
}

/** The limit that a bound's reference gives here. `undefined` if that is yet to be drawn. */
function limitOf(run: Run, spec: Spec, bound: Bound): number | undefined | Failure {
  const value = lookUp(run, spec, bound.reference);
  if (value instanceof Pending) return undefined;
  if (failed(value)) return value;
  const limit = toLimit(spec, bound, value);
  if (Number.isNaN(limit))
    return fail(
      'search',
      'any.ref',
      unusable(bound.reference, spec.type === 'date' ? 'a date' : 'a valid limit'),
    ).asFinal();
  if (spec.type === 'date' && !isDate(value)) run.proof.doubt();
  return limit;
}

/** A length of millions would make every further try slow. This gives way where the target has to be that large. */
function askForModestLength(run: Run, spec: Spec, { rule, reference }: Bound): Blame[] {
  const isLeastLength = hasLength(spec.type) && rule !== 'max';
  return isLeastLength && reference.plain ? blamesOn(run, reference.targets, basic(spec, 'modestLength')) : [];
}

const GREAT_LENGTH = 10_000;

/** A search passes over a great length that other keys happened to set, until it is the last resort. */
function passOver(run: Run, spec: Spec, { min }: ResolvedRange): Failure | undefined {
  const isGreat = hasLength(spec.type) && min > Math.max(GREAT_LENGTH, spec.range.min);
  if (!isGreat || !run.isRetry || run.budget.effort === LAST_RESORT) return undefined;
  const failure = blameInputs(
    run,
    fail('search', 'any.ref', `a reference asks for a length of ${min}`).asFinal(),
    spec,
  );
  return failure.isRepairable ? failure : undefined;
}

/** Resolves the bounds that are references. If they leave no value, their targets are told what room is needed. */
export function withBounds(inner: Node): Node {
  const { spec } = inner;
  const rooms = new Map<Bound, Spec>();
  const askForRoom = (run: Run, bound: Bound): Blame[] => {
    const room = cached(rooms, bound, () => roomFor(spec, bound, spec.range));
    // The later demand counts for more.
    return [...askForModestLength(run, spec, bound), ...blamesOn(run, bound.reference.targets, room)];
  };
  return {
    ...inner,
    domain: undefined,
    draw(run, stream, pin) {
      let range: ResolvedRange = spec.range;
      for (const bound of spec.bounds) {
        const limit = limitOf(run, spec, bound);
        if (failed(limit)) return limit.blame(askForRoom(run, bound));
        if (limit !== undefined) range = narrowedTo(range, bound, limit);
      }
      const value = passOver(run, spec, range) ?? inner.draw(run, stream, pin, range);
      if (!failed(value)) return value;
      // It was a contradiction only with the values that the targets happened to have.
      if (value.kind === 'contradiction' && value.depth === 0) value.asKind('search');
      return value.asUnproven().blame(spec.bounds.flatMap((bound) => askForRoom(run, bound)));
    },
  };
}
