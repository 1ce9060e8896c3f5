// Where nothing else in a value looks at a place, Joi's verdict on the whole is its verdict on that part.
import { traitsOf } from '../spec/traits.ts';
import type { ObjectSpec, Spec } from '../spec/types.ts';
import { cached } from '../util/memo.ts';
import type { Site } from './site.ts';

/** Whether an object has a say of its own on its keys, beyond its dependencies. */
function judgesItsKeys(spec: ObjectSpec): boolean {
  const { allowed, excluded, range } = spec;
  const lists = [allowed.references, excluded.references, excluded.literals, spec.bounds, spec.opaque];
  return (
    [...lists, spec.patterns, spec.renames, spec.asserts].some(({ length }) => length > 0) ||
    allowed.literals.some((value) => typeof value === 'object' && value !== null) ||
    range.min > 0 ||
    range.max < Infinity ||
    [spec.only, spec.empties, spec.failover, spec.shell].some(Boolean)
  );
}

/** The user's code may read anything, and so may a link's target. */
function readsAnything(spec: Spec): boolean {
  const { opaque, links, targets } = traitsOf(spec);
  return opaque || links || spec.default?.kind === 'function' || targets.some(({ path }) => path.length === 0);
}

const known = new WeakMap<Spec, ReadonlySet<string>>();

function independentKeys(spec: ObjectSpec): ReadonlySet<string> {
  return cached(known, spec, () => {
    if (judgesItsKeys(spec) || spec.keys.some((key) => readsAnything(key.spec))) return new Set();
    const named = new Set([
      ...spec.dependencies.flatMap(({ key = [], peers }) => [...key, ...peers.flat()]),
      ...spec.keys.flatMap((key) => traitsOf(key.spec).targets.flatMap(({ path }) => path)),
    ]);
    const isFree = ({ name, spec: own }: ObjectSpec['keys'][number]): boolean =>
      !named.has(name) && !(name in Object.prototype) && !traitsOf(own).contextual;
    return new Set(spec.keys.filter(isFree).map(({ name }) => name));
  });
}

/** Whether only objects lead to a site, and none of them, nor any other key, depends on its value. */
export function isIndependent({ holder, optionOf, path }: Site): boolean {
  if (optionOf) return false;
  if (!holder) return true;
  const { spec, declared } = holder;
  const isFree = spec === declared && spec.type === 'object' && independentKeys(spec).has(path.at(-1) as string);
  return isFree && isIndependent(holder);
}
