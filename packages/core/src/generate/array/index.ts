import { fork, hashText } from '../../random/hash.ts';
import { itemHint } from '../../realistic/hint.ts';
import type { Hint } from '../../realistic/types.ts';
import { type Range, wholeEnds } from '../../spec/range.ts';
import { mayStall } from '../../spec/stall-guard.ts';
import { childrenOf, traitsOf } from '../../spec/traits.ts';
import type { ArraySpec, Spec } from '../../spec/types.ts';
import { cached } from '../../util/memo.ts';
import type { Compile, Compiler, Node, Pin } from '../draw/node.ts';
import type { Policy } from '../draw/policy.ts';
import { crossedLengths, reserveParts, tooLarge } from '../draw/size-limits.ts';
import { accepts } from '../draw/verify.ts';
import { type Drawn, type Failure, fail, failed, type Value } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import { ItemFiller } from './items.ts';
import { type ArrayLayout, LayoutPlanner } from './layout.ts';
import { sortItems } from './sort.ts';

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
    // An item may stall the pattern of a schema that it was not made for.
    (spec.items.length > 1 && mayStall(spec.schema)) ||
    // Joi adds the defaults of missing ordered items.
    spec.ordered.some(
      (item) => item.default !== undefined || traitsOf(item).contextual || item.type === 'alternatives',
    ) ||
    spec.unique.some(({ comparator, path }) => comparator || path?.some((key) => key.startsWith('-'))) ||
    (spec.unique.length > 0 && kinds.some((item) => item.type === 'symbol' || item.type === 'any'))
  );
}

class ArrayDrawer {
  private readonly spec: ArraySpec;
  private readonly policy: Policy;
  private readonly planner: LayoutPlanner;
  private readonly contextual: boolean;
  /** Stripped items are gone by the time that Joi counts. */
  private readonly stripped: number;
  private readonly avoidsRepeats: boolean;
  private readonly nodeOf: (item: Spec) => Node;

  constructor(spec: ArraySpec, hint: Hint, compiler: Compiler) {
    this.spec = spec;
    this.policy = compiler.policy;
    this.planner = new LayoutPlanner(spec, compiler.policy);
    this.contextual = traitsOf(spec).contextual;
    this.stripped = spec.ordered.filter((item) => item.stripped).length;
    const isFree = (item: Spec): boolean =>
      !item.generate && !item.checked && !item.weights && (item.type === 'string' || item.only);
    this.avoidsRepeats =
      hint.words.length > 0 &&
      !hint.guidance?.weights &&
      !this.policy.generators &&
      spec.ordered.length === 0 &&
      spec.items.every(isFree);
    const [hintOfItems, nodes] = [itemHint(hint), new Map<Spec, Node>()];
    this.nodeOf = (item) => nodes.get(item) ?? cached(nodes, item, () => compiler.node(item, hintOfItems));
  }

  draw(run: Run, stream: number, pin: Pin | undefined, range: Range): Drawn {
    const { spec, planner, policy, nodeOf } = this;
    const lengths = this.lengthsIn(range);
    if (failed(lengths)) return lengths;
    const { 0: min, 1: max } = lengths;
    const random = run.random.seek(fork(stream, LAYOUT));
    const isBare =
      spec.single && !pin && min <= 1 && max >= 1 && ((policy.felicity && !run.isRetry) || random.chance(0.3));
    const planned = planner.plan(
      run,
      stream,
      random,
      min,
      Math.min(isBare ? Math.max(planner.fewest, 1) : max, policy.limits.items),
    );
    const layout = this.underPin(planned, pin, min, max);
    if (failed(layout)) return layout;

    const items: Value[] = [];
    const failure =
      reserveParts(run, layout.length, layout.needed * planner.lightest, policy) ??
      run.position.fill(items, this.contextual, (container) =>
        new ItemFiller(run, container, {
          spec,
          layout,
          stream,
          pin,
          nodeOf,
          avoidsRepeats: this.avoidsRepeats && layout.length < 10,
        }).fill(),
      );
    if (failure) return failure;
    if (!pin) sortItems(items, spec);
    return isBare ? this.asBareItem(run, items) : items;
  }

  /** The fewest and the most items to draw. */
  private lengthsIn(range: Range): [min: number, max: number] | Failure {
    const { planner, policy, stripped } = this;
    const [least, most] = wholeEnds(range, 0);
    if (least > most) return crossedLengths(this.spec, range);
    if (least > planner.most)
      return fail('contradiction', 'array.min', `min is ${least}, but it takes only ${planner.most} items`);
    const [min, max] = [least && least + stripped, most + stripped];
    if (planner.fewest > max)
      return fail('contradiction', 'array.max', `max is ${max}, but it requires ${planner.fewest} items`);
    return min > policy.limits.items
      ? tooLarge('array.min', `${min.toLocaleString('en-US')} items`, 'items', policy)
      : [min, max];
  }

  /** An override sets the length, or needs the array to reach its positions. */
  private underPin(layout: ArrayLayout, pin: Pin | undefined, min: number, max: number): ArrayLayout | Failure {
    if (pin?.kind !== 'parts') return layout;
    const { planner, policy } = this;
    const needed =
      pin.length ?? Math.max(layout.needed, ...[...pin.parts.keys()].map((position) => Number(position) + 1));
    const length = pin.length ?? Math.max(layout.length, needed);
    if (length >= Math.max(min, planner.fewest) && length <= Math.min(max, planner.most, policy.limits.items))
      return { ...layout, needed, length };
    return fail('override', `array.${length > min ? 'max' : 'min'}`, `it cannot have ${length} items`);
  }

  /** With `single()`, one item may be sent without its array. */
  private asBareItem(run: Run, items: Value[]): Value {
    const [item] = items;
    return items.length === 1 && !Array.isArray(item) && item !== undefined && accepts(run, this.spec, item)
      ? item
      : items;
  }
}

export const compileArray: Compile<ArraySpec> = (spec, hint, compiler) => {
  const drawer = new ArrayDrawer(spec, hint, compiler);
  return {
    spec: needsCheck(spec) ? { ...spec, checked: true } : spec,
    // One item schema may take what was made for another, and convert it.
    converts: spec.items.length > 1,
    draw: (run, stream, pin, range) => drawer.draw(run, stream, pin, range ?? spec.range),
  };
};
