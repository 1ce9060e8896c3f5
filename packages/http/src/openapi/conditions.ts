// The schemas that `when` may turn a schema into.
import {
  type ConditionalSpec,
  isCondition,
  isPrimitive,
  type ObjectSpec,
  outlineOf,
  readBranch,
  type Spec,
} from '@joinery/core/adapter/schemas';
import type { Json } from './json.ts';
import { textOf } from './words.ts';

const MOST_BRANCHES = 64;

function mergedOrNone(base: Spec, outcomes: readonly Spec[]): Spec[] {
  try {
    return [readBranch(base, outcomes)];
  } catch {
    // Joi cannot merge them either, so no value takes this branch.
    return [];
  }
}

/** Every schema that a spec may turn out to be, or `undefined` if there are too many to list. */
export function branchesOf(spec: Spec): Spec[] | undefined {
  if (spec.type !== 'conditional') return [spec];
  let ways: Spec[][] = [[]];
  for (const when of spec.whens) {
    const outcomes = isCondition(when)
      ? [...when.cases.map(({ then }) => then), when.cases.at(-1)?.otherwise, ...(when.stops ? [undefined] : [])]
      : [when];
    const mayBeSkipped = spec.whens.slice(0, spec.whens.indexOf(when)).some((one) => isCondition(one) && one.stops);
    ways = ways.flatMap((way) =>
      [...new Set([...outcomes, ...(mayBeSkipped ? [undefined] : [])])].map((outcome) =>
        outcome ? [...way, outcome] : way,
      ),
    );
    if (ways.length > MOST_BRANCHES) return undefined;
  }
  const nested = ways.flatMap((way) => mergedOrNone(spec.base, way)).map(branchesOf);
  return nested.includes(undefined) ? undefined : (nested.flat() as Spec[]);
}

export function conditionInWords({ whens }: ConditionalSpec): string | undefined {
  const subjects = whens.filter(isCondition).flatMap(({ subject }) => (subject ? [textOf(subject.source)] : []));
  return subjects.length > 0 ? `It depends on ${[...new Set(subjects)].join(' and ')}.` : undefined;
}

/** Whether Joi's output has a key just as it was sent, so that what is said of the one holds for the other. */
export function isAsSent(spec: Spec): boolean {
  const isRewritten = spec.type === 'string' ? spec.converts : spec.type === 'boolean' && spec.spellings.length > 0;
  return (
    spec.type !== 'conditional' &&
    !spec.default &&
    !spec.empties &&
    !spec.stripped &&
    !spec.failover &&
    spec.opaque.length === 0 &&
    !isRewritten
  );
}

/** The test of a condition on one key beside it, if that only asks for listed values or for the key to be there. */
function testOf(name: string, is: Spec): Json | undefined {
  const { literals, references } = is.allowed;
  const isPlain =
    outlineOf(is).rules.length === 0 &&
    references.length + is.excluded.references.length === 0 &&
    [...literals, ...is.excluded.literals].every(isPrimitive);
  if (
    !isPlain ||
    !(is.only || is.type === 'any') ||
    is.presence === 'forbidden' ||
    (is.type === 'string' && is.insensitive)
  )
    return undefined;
  const own = is.only
    ? { enum: literals }
    : is.excluded.literals.length > 0
      ? { not: { enum: is.excluded.literals } }
      : {};
  return { properties: { [name]: own }, ...(is.presence === 'required' && { required: [name] }) };
}

/** Whether a value of one of an object's keys is no secret. `listed` counts the values that the key may have. */
export type MayShow = (key: string, value: unknown, listed: number) => boolean;

/** An `if` for a key with one condition on another key. `said` gives what a branch asks of the object. */
export function conditionOf(object: ObjectSpec, spec: Spec, mayShow: MayShow, said: (branch: Spec) => Json): Json[] {
  const [when, ...more] = spec.type === 'conditional' ? spec.whens : [];
  if (
    spec.type !== 'conditional' ||
    !when ||
    more.length > 0 ||
    !isCondition(when) ||
    !when.subject?.plain ||
    when.subject.list
  )
    return [];
  const [{ up = 0, path = [] } = {}] = when.subject.targets;
  const sibling = up === 1 && path.length === 1 ? object.keys.find(({ name }) => name === path[0]) : undefined;
  const isPublic = ({ allowed, excluded }: Spec, { name, spec: own }: ObjectSpec['keys'][number]): boolean =>
    [...allowed.literals, ...excluded.literals].every((value) => mayShow(name, value, own.allowed.literals.length));
  const tests = when.cases.map(
    ({ is }) => sibling && isAsSent(sibling.spec) && isPublic(is, sibling) && testOf(sibling.name, is),
  );
  if (!tests.every(Boolean)) return [];
  const under = (outcome: Spec | undefined): Json =>
    mergedOrNone(spec.base, outcome ? [outcome] : []).map(said)[0] ?? {};
  return [
    when.cases.reduceRight(
      (otherwise, { then }, i): Json => ({ if: tests[i], then: under(then), else: otherwise }),
      under(when.cases.at(-1)?.otherwise),
    ),
  ];
}
