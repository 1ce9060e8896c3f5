// A column's type allows far more than its rows hold. Where no schema says otherwise, numbers keep to the everyday part.
import { keyHints, NO_HINT, type NumberStyle, numberStyle } from '../realistic/hint.ts';
import { intersect, type Range, UNBOUNDED } from '../spec/range.ts';
import type { Spec } from '../spec/types.ts';
import { cached } from '../util/memo.ts';

const MOST = 1000;

const part = (range: Range, min: number, max: number): Range => intersect(range, { ...UNBOUNDED, min, max });

function everyday(spec: Spec, style: NumberStyle | undefined, needsRoom: boolean): Spec {
  if (spec.type !== 'number' || spec.only) return spec;
  const isRoomy = ({ min, max }: Range): boolean => max - min >= Math.max(1, ...spec.steps) * 3;
  if (style && isRoomy(part(spec.range, style.min, style.max))) return spec;
  const ranges = [
    part(spec.range, 0, needsRoom || spec.bounds.length > 0 ? Infinity : MOST),
    part(spec.range, 0, Infinity),
  ];
  return { ...spec, range: ranges.find(isRoomy) ?? spec.range };
}

/** `needRoom` are those of the keys whose values have to differ from row to row. */
export function everydayNumbers(keys: ReadonlySet<string>, needRoom: ReadonlySet<string>): (root: Spec) => Spec {
  const known = new WeakMap<Spec, Map<string, Spec>>();
  return (root) => {
    if (root.type !== 'object' || keys.size === 0) return root;
    const hints = keyHints(root.keys, NO_HINT);
    const changed = root.keys.map(({ name, spec }, i) => {
      if (!keys.has(name)) return { name, spec };
      const make = (): Spec => everyday(spec, numberStyle(hints[i] ?? NO_HINT), needRoom.has(name));
      return {
        name,
        spec: cached(
          cached(known, spec, () => new Map()),
          name,
          make,
        ),
      };
    });
    return { ...root, keys: changed };
  };
}
