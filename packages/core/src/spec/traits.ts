import { gather } from '../util/lists.ts';
import { cached } from '../util/memo.ts';
import type { Schema } from './internals.ts';
import { wholeEnds } from './range.ts';
import { read } from './read/index.ts';
import { moveTarget } from './reference.ts';
import { type Condition, isCondition, type Reference, type Spec, type Target } from './types.ts';

/** A test that some condition applies to another value, and so a reason to draw that value to match, or not to. */
export interface Probe {
  readonly target: Target;
  readonly is: Spec;
  /** Whether the condition sits on a sibling of the tested value, so that references in `is` mean the same there. */
  readonly beside: boolean;
}

/** What holds for a spec together with everything inside it. */
export interface Traits {
  /** Whether validity depends on more than the value: on other values, links, the clock or the user's code. */
  readonly contextual: boolean;
  /** The places outside the value that are read. */
  readonly targets: readonly Target[];
  readonly probes: readonly Probe[];
  readonly opaque: boolean;
  readonly links: boolean;
  /** Whether a full validation has to be awaited. */
  readonly externals: boolean;
  /** Whether no value can be made without following a link. */
  readonly mustLink: boolean;
  /** Whether Joi may accept a value and output `undefined`. */
  readonly vanishes: boolean;
  /** Whether different outputs may stand for one value, or for one of another type. */
  readonly reshapes: boolean;
  /** The fewest nodes that a value can have. */
  readonly weight: number;
}

/** Long strings and buffers count towards the limit on nodes, one node for this many units. */
export const UNITS_PER_NODE = 100;

const known = new WeakMap<Spec, Traits>();

export function traitsOf(spec: Spec): Traits {
  return known.get(spec) ?? cached(known, spec, () => (isLeaf(spec) ? measureLeaf(spec) : measure(spec)));
}

/** The references that a spec holds itself. */
export function ownReferences(spec: Spec): Reference[] {
  return [
    ...spec.allowed.references,
    ...spec.excluded.references,
    ...spec.bounds.map((bound) => bound.reference),
    ...(spec.default?.kind === 'reference' ? [spec.default.reference] : []),
    ...conditionsOf(spec).flatMap((condition) => condition.subject ?? []),
    ...(spec.type === 'object' ? spec.asserts.map((assert) => assert.subject) : []),
  ];
}

function optionsOf(spec: Spec): readonly (Spec | Condition)[] {
  return spec.type === 'conditional' ? [spec.base, ...spec.whens] : spec.type === 'alternatives' ? spec.options : [];
}

function conditionsOf(spec: Spec): Condition[] {
  return optionsOf(spec).filter(isCondition);
}

/** The specs that may describe the same value as this one. */
export function branchesOf(spec: Spec): Spec[] {
  if (spec.type !== 'conditional' && spec.type !== 'alternatives') return [];
  return optionsOf(spec).flatMap((option) =>
    isCondition(option) ? option.cases.flatMap(({ then, otherwise }) => [then ?? [], otherwise ?? []].flat()) : option,
  );
}

/** The specs that describe values one level down. */
export function childrenOf(spec: Spec): Spec[] {
  if (spec.type === 'array') return [...spec.ordered, ...spec.items, ...spec.forbidden, ...spec.has];
  if (spec.type !== 'object') return [];
  return [
    ...spec.keys.map((key) => key.spec),
    ...gather(spec.patterns, ({ value, matches }) => (matches ? [value, matches] : [value])),
    ...spec.asserts.map((assert) => assert.spec),
  ];
}

/** Whether a spec, apart from its references and its parts, depends on more than its value. */
function dependsOnItsPlace(spec: Spec): boolean {
  const hasLiveDefault = spec.default?.kind === 'function' || spec.default?.kind === 'reference';
  const readsClock = spec.type === 'date' && (spec.future || spec.past);
  return spec.type === 'link' || spec.type === 'conditional' || hasLiveDefault || readsClock;
}

/** Most specs have no parts and no references, and their traits take far less work. */
function isLeaf(spec: Spec): boolean {
  const { type, allowed, excluded, bounds, also, schema } = spec;
  return (
    (type === 'string' || type === 'number' || type === 'boolean' || type === 'date' || type === 'any') &&
    allowed.references.length + excluded.references.length + bounds.length + also.length === 0 &&
    spec.default?.kind !== 'reference' &&
    !schema._flags.empty &&
    !schema.$_terms.shared
  );
}

function measureLeaf(spec: Spec): Traits {
  const opaque = spec.opaque.length > 0;
  return {
    contextual: opaque || dependsOnItsPlace(spec),
    targets: [],
    probes: [],
    opaque,
    links: false,
    externals: Boolean(spec.schema.$_terms.externals?.length),
    mustLink: false,
    vanishes: spec.stripped || spec.empties || opaque,
    reshapes: opaque || spec.converts || spec.failover,
    weight: weigh(spec),
  };
}

function measure(spec: Spec): Traits {
  const references = ownReferences(spec);
  const conditions = conditionsOf(spec);
  const branches = branchesOf(spec).map(traitsOf);
  const empty = spec.schema._flags.empty as Schema | undefined;
  const tests = [
    ...gather(conditions, ({ cases }) => cases.map(({ is }) => is)),
    ...spec.also.filter((other) => !other.foreign),
    ...(spec.type === 'object' ? spec.patterns.map((pattern) => pattern.key) : []),
    ...(empty ? [read(empty, spec.preferences)] : []),
  ].map(traitsOf);
  const children = childrenOf(spec).map(traitsOf);
  const shared = (spec.schema.$_terms.shared ?? []).map((schema) => traitsOf(read(schema, spec.preferences)));
  const level = [...branches, ...tests];
  const all = [...level, ...children];
  const outside = ({ up }: Target): boolean => up === 'root' || up > 0;
  const targets = [
    ...gather(references, (reference) => reference.targets),
    ...gather(level, (traits) => traits.targets),
    ...gather(children, (traits) => traits.targets.map((target) => moveTarget(target, -1))),
  ];
  const probes = [
    ...gather(conditions, ({ subject, cases }) =>
      subject?.plain ? cases.map(({ is }) => ({ target: subject.targets[0] as Target, is, beside: true })) : [],
    ),
    ...gather(branches, (traits) => traits.probes),
    ...gather(children, (traits) =>
      traits.probes.map(({ target, is }) => ({ target: moveTarget(target, -1), is, beside: false })),
    ),
  ];
  const opaque = spec.opaque.length > 0 || all.some((traits) => traits.opaque);
  return {
    contextual: opaque || references.length > 0 || dependsOnItsPlace(spec) || all.some((traits) => traits.contextual),
    targets: distinct(targets.filter(outside), ({ up, path }) => `${up}/${path.join('/')}`),
    probes: distinct(
      probes.filter(({ target }) => outside(target)),
      ({ is }) => is,
    ),
    opaque,
    links: spec.type === 'link' || all.some((traits) => traits.links),
    externals: Boolean(spec.schema.$_terms.externals?.length) || [...all, ...shared].some((traits) => traits.externals),
    mustLink: mustLink(spec),
    vanishes:
      spec.stripped ||
      spec.empties ||
      spec.opaque.length > 0 ||
      spec.type === 'link' ||
      branches.some((traits) => traits.vanishes),
    reshapes: opaque || spec.converts || spec.failover || all.some((traits) => traits.reshapes),
    weight: weigh(spec),
  };
}

function distinct<T>(list: readonly T[], identity: (item: T) => unknown): readonly T[] {
  return list.length < 2 ? list : [...new Map(list.map((item) => [identity(item), item])).values()];
}

/** Whether a spec has a value that needs none of its structure. */
function hasShortcut(spec: Spec): boolean {
  return spec.only || spec.allowed.literals.length > 0;
}

function requiredParts(spec: Spec): Spec[] {
  const parts =
    spec.type === 'object'
      ? spec.keys.map((key) => key.spec)
      : spec.type === 'array'
        ? [...spec.ordered, ...spec.items]
        : [];
  return parts.filter((part) => part.presence === 'required');
}

function mustLink(spec: Spec): boolean {
  if (spec.type === 'link') return true;
  if (spec.type === 'conditional') return branchesOf(spec).some((branch) => traitsOf(branch).mustLink);
  if (spec.type === 'alternatives') {
    return spec.options.length > 0 && branchesOf(spec).every((branch) => traitsOf(branch).mustLink);
  }
  const filled = spec.type === 'array' && spec.range.min > 0 && spec.items.length > 0;
  if (filled && spec.items.every((item) => traitsOf(item).mustLink)) return true;
  return requiredParts(spec).some((part) => traitsOf(part).mustLink);
}

function weigh(spec: Spec): number {
  if (hasShortcut(spec)) return 1;
  const [length] = wholeEnds(spec.range, 0);
  if (spec.type === 'string' || spec.type === 'binary') return 1 + Math.floor(length / UNITS_PER_NODE);
  if (spec.type !== 'array' && spec.type !== 'object') return 1;
  const required = requiredParts(spec).reduce((sum, part) => sum + traitsOf(part).weight, 0);
  const item =
    spec.type === 'array' && spec.items.length > 0 ? Math.min(...spec.items.map((one) => traitsOf(one).weight)) : 1;
  return 1 + Math.max(required, length * item);
}
