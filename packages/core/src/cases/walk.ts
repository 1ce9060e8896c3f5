// Finds, for each place in a valid value, the spec that Joi applied there.

import { ROOT_STREAM } from '../generate/engine.ts';
import { fork, hashText } from '../random/hash.ts';
import { itemHint } from '../realistic/hint.ts';
import { keyHints } from '../realistic/keys/index.ts';
import type { Hint } from '../realistic/types.ts';
import { applyWhens, outcomeOf } from '../spec/conditions.ts';
import { specsForExtra } from '../spec/keys.ts';
import { linkTarget } from '../spec/link.ts';
import { read, tryBranch } from '../spec/read/index.ts';
import { isSelf } from '../spec/reference.ts';
import { branchesOf, traitsOf } from '../spec/traits.ts';
import {
  type ArraySpec,
  type Condition,
  type ConditionalSpec,
  isCondition,
  type ObjectSpec,
  type Spec,
} from '../spec/types.ts';
import { cached, numberOf, once } from '../util/memo.ts';
import { oneLine } from '../util/print.ts';
import { type Dictionary, isPlainObject, isPrimitive, reach } from '../util/values.ts';
import { COST } from './allowance.ts';
import { type BranchTaken, isMade, type Scene, type Site, type Turn } from './site.ts';
import type { Workbench } from './workbench.ts';

type Unsettled = Omit<Site, 'spec' | 'turns' | 'recursive' | 'view'>;

const merges = new WeakMap<Spec, Map<string, Spec>>();
/** The same outcomes give the same spec, so that a site is known when it is met again. Those that Joi cannot merge are left out. */
function merged(base: Spec, outcomes: readonly Spec[]): Spec {
  const all = cached(merges, base, () => new Map());
  if (outcomes.length === 0) return base;
  return cached(all, outcomes.map(numberOf).join(), () => {
    const branch = tryBranch(base, outcomes);
    return branch instanceof Error ? base : branch;
  });
}

const places = new WeakMap<Spec, Map<Spec, number>>();
/** The number of each of some alternatives, from 0. */
export function placesOf(spec: Spec): ReadonlyMap<Spec, number> {
  return cached(places, spec, () => new Map([...branchesOf(spec).entries()].reverse().map(([i, one]) => [one, i])));
}

export function idUnder(outer: Site, segment: string, spec: Spec): string {
  return `${outer.id}/${segment}#${numberOf(spec)}`;
}

function turnOf(bench: Workbench, start: Unsettled, spec: Spec, condition: Condition): Turn {
  const { subject, cases } = condition;
  const found = subject ? bench.resolve(start, spec, subject, isSelf(subject) ? start.value : undefined) : start.value;
  const passed = cases.map(({ is }) => !bench.judge(start, is, found).error);
  const outcome = outcomeOf(condition, (_, i) => passed[i] === true);
  const name = String(subject?.source).replace(/^ref:(root:|global:)?\.*/, '');
  // A value that was drawn at random would make a title that changes with the seed.
  const listed = isPrimitive(found) && (typeof found !== 'string' || cases.some(({ is }) => is.only));
  const verdict = passed.includes(true) ? 'passes its test' : 'fails its test';
  const state = found === undefined ? 'is missing' : listed ? `is ${oneLine(found)}` : verdict;
  const [target] = subject?.plain ? subject.targets : [];
  const defaulted = found !== undefined && target?.up === 1 && reach(start.holder?.value, target.path) === undefined;
  return {
    condition,
    outcome,
    defaulted,
    because:
      subject && name ? { words: `when ${name} ${state}${defaulted ? ' by default' : ''}`, subject: name } : undefined,
  };
}

function outcomesOf(bench: Workbench, start: Unsettled, spec: ConditionalSpec, turns: Turn[]): Spec[] {
  const outcomes: Spec[] = [];
  applyWhens(spec, {
    decide(condition) {
      const turn = turnOf(bench, start, spec, condition);
      turns.push(turn);
      return turn.outcome;
    },
    apply: (outcome) => outcomes.push(outcome),
  });
  return outcomes;
}

/** Applies conditions and follows a link. */
function settle(bench: Workbench, start: Unsettled): Site {
  const turns: Turn[] = [];
  let { declared: spec, scope } = start;
  let recursive = false;
  for (let steps = 0; steps < 3; steps++) {
    if (spec.type === 'conditional') spec = merged(spec.base, outcomesOf(bench, { ...start, scope }, spec, turns));
    const target = spec.type === 'link' && start.value !== undefined ? linkTarget(spec.schema, scope) : undefined;
    if (!target || spec.type !== 'link') break;
    for (let at: Site['scope'] | undefined = scope; at; at = at.outer) recursive ||= at.schema === target;
    scope = { schema: target, key: undefined, outer: scope };
    spec = merged(read(target, spec.preferences), spec.merged);
  }
  const branches = [...start.branches, ...turns.flatMap(({ because }) => because ?? [])];
  const view = once((): object => {
    const input = start.value as object;
    const output = traitsOf(spec).contextual ? bench.judge(site, spec, input).value : input;
    // References also see the keys that are stripped.
    return isPlainObject(input) && isPlainObject(output) ? { ...input, ...output } : input;
  });
  const site: Site = { ...start, scope, spec, turns, recursive, branches, view };
  return site;
}

function inside(
  holder: Site,
  name: string | number,
  declared: Spec,
  segment: string,
  rank: number,
  hint: Hint,
): Unsettled {
  const { scene, path, value, order, stream, scope } = holder;
  // What an object's condition found in this very key no longer holds once a case changes the key.
  const branches = holder.branches.filter(({ subject }) => subject !== String(name));
  return {
    ...{ scene, holder, declared, branches, hint, optionOf: undefined, tests: [] },
    path: [...path, name],
    value: Object.hasOwn(value as object, name) ? (value as Dictionary)[name] : undefined,
    id: idUnder(holder, segment, declared),
    order: [...order, rank],
    stream: fork(stream, typeof name === 'string' ? hashText(name) : name),
    scope: { schema: declared.schema, key: typeof name === 'string' ? name : undefined, outer: scope },
  };
}

const hintsOfKeys = new WeakMap<Spec, Map<string, Hint[]>>();

function* keysOf(bench: Workbench, site: Site, spec: ObjectSpec): Iterable<Unsettled> {
  const hints = cached(
    cached(hintsOfKeys, spec, () => new Map()),
    site.hint.id,
    () => keyHints(spec, spec.keys, site.hint),
  );
  const probes = spec.keys.flatMap((key) => traitsOf(key.spec).probes);
  const direct = probes.filter(
    ({ target }) => target.path.length === 1 && (target.up === 1 || (target.up === 'root' && !site.holder)),
  );
  for (const [i, { name, spec: own }] of spec.keys.entries()) {
    const tests = direct.filter(({ target }) => target.path[0] === name).map(({ is }) => is);
    yield { ...inside(site, name, own, `.${name}`, i, hints[i] as Hint), tests };
  }
  for (const name of spec.patterns.length > 0 ? Object.keys(site.value as object) : []) {
    if (spec.keys.some((key) => key.name === name)) continue;
    for (const own of specsForExtra(spec, name, bench.runAt(site).position)) {
      const rank = spec.keys.length + spec.patterns.findIndex(({ value }) => value === own);
      yield inside(site, name, own, '*', rank, itemHint(site.hint));
    }
  }
}

function* itemsOf(bench: Workbench, site: Site, { ordered, items }: ArraySpec): Iterable<Unsettled> {
  const hint = itemHint(site.hint);
  for (const i of (site.value as unknown[]).keys()) {
    const fixed = ordered[i];
    if (fixed) yield inside(site, i, fixed, `[${i}]`, i, hint);
    for (const [n, item] of fixed ? [] : items.entries()) {
      const start = inside(site, i, item, '[]', ordered.length + n, hint);
      if (items.length === 1) yield start;
      else if (!bench.judge(start, item, start.value).error)
        yield { ...start, branches: [...start.branches, { words: `kind ${n + 1}` }] };
    }
  }
}

/** The schemas that Joi may try for a site of alternatives, each with the reason if a condition chose it. */
export function optionsAt(bench: Workbench, site: Site): { spec: Spec; branch: BranchTaken }[] {
  const all = placesOf(site.spec);
  const open: { spec: Spec; branch: BranchTaken }[] = [];
  for (const option of site.spec.type === 'alternatives' ? site.spec.options : []) {
    const { outcome, because } = isCondition(option)
      ? turnOf(bench, site, site.spec, option)
      : { outcome: option, because: undefined };
    if (!outcome) continue;
    open.push({ spec: outcome, branch: because ?? { words: `alternative ${(all.get(outcome) as number) + 1}` } });
    if (isCondition(option)) break;
  }
  return open;
}

function* optionsOf(bench: Workbench, site: Site): Iterable<Unsettled> {
  for (const { spec, branch } of optionsAt(bench, site)) {
    const start: Unsettled = {
      ...site,
      optionOf: site,
      declared: spec,
      id: idUnder(site, '|', spec),
      order: [...site.order, placesOf(site.spec).get(spec) as number],
      branches: [...site.branches, branch],
      scope: { schema: spec.schema, key: undefined, outer: site.scope },
    };
    if (!bench.judge(start, spec, site.value).error) yield start;
  }
}

function partsOf(bench: Workbench, site: Site): Iterable<Unsettled> {
  const { spec, value } = site;
  if (!isMade(site) || spec.only) return [];
  if (spec.type === 'alternatives') return optionsOf(bench, site);
  if (spec.type === 'array' && Array.isArray(value)) return itemsOf(bench, site, spec);
  return spec.type === 'object' && !isPrimitive(value) ? keysOf(bench, site, spec) : [];
}

/** Every site of a scene, each before those inside it. A recursion is followed only with `deep`. */
export function* sitesIn(bench: Workbench, scene: Scene, deep = false): Iterable<Site> {
  function* from(start: Unsettled): Iterable<Site> {
    const site = settle(bench, start);
    bench.allowance.spend(COST.site);
    yield site;
    if (deep || !site.recursive) for (const part of partsOf(bench, site)) yield* from(part);
  }
  const { spec } = bench.full.engine;
  const scope = { schema: spec.schema, key: undefined, outer: undefined };
  const nowhere = { path: [], holder: undefined, optionOf: undefined, order: [], tests: [], branches: [] };
  yield* from({
    ...nowhere,
    scene,
    value: scene.value,
    declared: spec,
    id: '',
    hint: bench.full.engine.hint,
    stream: ROOT_STREAM,
    scope,
  });
}
