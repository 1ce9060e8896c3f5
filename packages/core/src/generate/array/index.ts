import { fork, hashText } from '../../random/hash.ts';
import { itemHint } from '../../realistic/hint.ts';
import { meet } from '../../spec/meet.ts';
import { wholeEnds } from '../../spec/range.ts';
import { childrenOf, traitsOf } from '../../spec/traits.ts';
import type { ArraySpec, Spec } from '../../spec/types.ts';
import { reach } from '../../util/values.ts';
import { type Compile, type Draw, FAIL, type Node } from '../draw/node.ts';
import { drawPinned, type Pin, partOf } from '../draw/pin.ts';
import { crossedLengths, reserveParts, tooLarge } from '../draw/size-limits.ts';
import { accepts } from '../draw/verify.ts';
import { Frame } from '../state/frame.ts';
import { Heat, type Run } from '../state/run.ts';
import { ItemDrawer } from './item.ts';
import { type Layout, layoutPlanner } from './layout.ts';

const LAYOUT = hashText('layout');

/** Whether some interplay of the items is beyond what construction proves. */
function needsCheck(spec: ArraySpec): boolean {
  const kinds = [...spec.ordered, ...spec.items];
  const required = spec.items.some((item) => item.presence === 'required');
  return (
    spec.checked ||
    kinds.some((item) => traitsOf(item).vanishes) ||
    childrenOf(spec).some((item) => traitsOf(item).targets.some(({ up }) => up === 1)) ||
    // One item schema may take what was made for another, and convert it.
    (spec.items.length > 1 && (required || spec.unique.length > 0 || traitsOf(spec).contextual)) ||
    // Joi adds the defaults of missing ordered items.
    spec.ordered.some(
      (item) => item.default !== undefined || traitsOf(item).contextual || item.type === 'alternatives',
    ) ||
    spec.unique.some(({ comparator, path }) => comparator || path?.some((key) => key.startsWith('-'))) ||
    (spec.unique.length > 0 && kinds.some((item) => item.type === 'symbol' || item.type === 'any'))
  );
}

function sortItems(items: unknown[], { by, descending }: NonNullable<ArraySpec['sort']>): void {
  const rank = (value: unknown): number => (value === undefined ? 2 : value === null ? (descending ? -1 : 1) : 0);
  items.sort((first, second) => {
    const [a, b] = [first, second].map((item) => (item == null ? item : reach(item, by))) as [number, number];
    const sortable = typeof a === typeof b && (typeof a === 'number' || typeof a === 'string');
    return rank(a) - rank(b) || (a === b || !sortable ? 0 : a < b === descending ? 1 : -1);
  });
}

/** Joi sorts only text and numbers, and takes a date in either form. */
function withSortableDates(items: unknown[], by: readonly string[]): void {
  for (const [i, item] of items.entries()) {
    const holder = (by.length > 0 ? reach(item, by.slice(0, -1)) : items) as Record<string, unknown> | undefined;
    const key = by.at(-1) ?? i;
    const value = holder?.[key];
    if (holder && value instanceof Date) holder[key] = value.toISOString();
  }
}

export const compileArray: Compile<ArraySpec> = (spec, hint, compiler) => {
  const { policy } = compiler;
  const planner = layoutPlanner(spec, policy);
  const hintOfItems = itemHint(hint);
  const { contextual } = traitsOf(spec);
  const picky = spec.unique.length > 0 || spec.forbidden.length > 0;
  const nodes = new Map<Spec, Node>();
  const nodeOf = (item: Spec): Node =>
    nodes.get(item) ?? (nodes.set(item, compiler.node(item, hintOfItems)).get(item) as Node);
  const stripped = spec.ordered.filter((item) => item.stripped).length;
  const converts = spec.items.length > 1;

  function fill(
    run: Run,
    key: number,
    layout: Layout,
    pin: Pin | undefined,
    items: unknown[],
    frame: Frame | undefined,
  ): boolean {
    const { first, rest, extra } = layout;
    const drawer = picky ? new ItemDrawer(run, spec, key) : undefined;
    /** Item schemas that have run out of values, or have none. */
    let spent: Set<Spec> | undefined;
    for (let i = 0; i < layout.length; i++) {
      const itemKey = fork(key, i);
      const part = partOf(pin, i);
      const { conversions } = run;
      const bound = i < spec.ordered.length || (first[i]?.presence === 'required' && !part);
      let value: unknown = FAIL;
      let item = first[i] ?? rest[(i - first.length) % rest.length];
      frame?.enter(i, i);
      run.owner = itemKey;
      for (let other = 0; item && value === FAIL; item = bound ? undefined : rest[other++]) {
        if (spent?.has(item) && !bound) continue;
        if (frame) run.scope = frame.scopeFor(item, i);
        const node = nodeOf(extra.get(i)?.reduce(meet, item) ?? item);
        value = drawer ? drawer.draw(node, itemKey, part) : drawPinned(run, node, itemKey, part);
        if (value !== FAIL) frame?.leave(value, run.conversions === conversions ? undefined : item);
        else if (!run.avoidable) break;
        else if (!part && !extra.has(i)) spent = (spent ?? new Set<Spec>()).add(item);
      }
      if (
        value === FAIL &&
        spec.sparse &&
        i < layout.needed &&
        !bound &&
        !part &&
        run.avoidable &&
        run.heat === Heat.wild
      )
        value = undefined;
      if (value === FAIL) {
        if (i >= layout.needed && run.avoidable) return true;
        if (!run.failure.rule?.startsWith('array.') || run.failure.path.length > 0 || !picky) run.failAt(i);
        // Another position may be able to meet the `has()`.
        if (
          extra.has(i) &&
          run.failure.kind === 'contradiction' &&
          (picky || spec.ordered.length + spec.items.length > 1 || traitsOf(spec).opaque)
        )
          run.failure.kind = 'search';
        if (extra.has(i) && run.failure.kind === 'search') run.failure.final = false;
        return false;
      }
      items.push(value);
    }
    return true;
  }

  const draw: Draw = (run, key, pin, limits = spec.range) => {
    let [min, max] = wholeEnds(limits, 0);
    if (min > max) return crossedLengths(run, spec, limits);
    if (min > planner.most)
      return run.fail('contradiction', 'array.min', `min is ${min}, but it takes only ${planner.most} items`);
    const fewest = Math.max(planner.fewest, Math.min(spec.has.length, 1));
    // Stripped items are gone by the time that Joi counts.
    [min, max] = [min && min + stripped, max + stripped];
    if (fewest > max) return run.fail('contradiction', 'array.max', `max is ${max}, but it requires ${fewest} items`);
    if (min > policy.limits.items)
      return tooLarge(run, 'array.min', `${min.toLocaleString('en-US')} items`, 'items', policy);

    const random = run.random.seek(fork(key, LAYOUT));
    const bare =
      spec.single &&
      !pin &&
      min <= 1 &&
      max >= 1 &&
      (policy.felicity && run.heat === Heat.first ? true : random.chance(0.3));
    let layout = planner.plan(run, key, random, min, Math.min(bare ? Math.max(fewest, 1) : max, policy.limits.items));
    if (pin?.kind === 'parts') {
      const needed =
        pin.length ?? Math.max(layout.needed, ...[...pin.parts.keys()].map((position) => Number(position) + 1));
      const length = pin.length ?? Math.max(layout.length, needed);
      if (length < Math.max(min, fewest) || length > Math.min(max, planner.most, policy.limits.items)) {
        return run.fail('override', `array.${length > min ? 'max' : 'min'}`, `it cannot have ${length} items`);
      }
      layout = { ...layout, needed, length };
    }
    const refused = reserveParts(run, layout.length, layout.needed * planner.lightest, policy);
    if (refused) return refused;

    const items: unknown[] = [];
    const { frame, scope, owner } = run;
    if (contextual) run.frame = new Frame(run, frame, scope, items);
    run.depth++;
    const filled = fill(run, key, layout, pin, items, contextual ? run.frame : undefined);
    run.depth--;
    run.frame = frame;
    run.scope = scope;
    run.owner = owner;
    if (!filled) return FAIL;

    if (converts) run.conversions++;
    if (spec.sort && items.length > 1 && !pin) {
      if (spec.preferences.joi.convert) withSortableDates(items, spec.sort.by);
      sortItems(items, spec.sort);
    }
    return bare &&
      items.length === 1 &&
      !Array.isArray(items[0]) &&
      items[0] !== undefined &&
      accepts(run, spec, items[0])
      ? items[0]
      : items;
  };
  return { spec: needsCheck(spec) ? { ...spec, checked: true } : spec, draw };
};
