import { settingsOf } from '../../spec/internals.ts';
import { branchesOf, traitsOf } from '../../spec/traits.ts';
import type { ObjectSpec, Spec } from '../../spec/types.ts';

/** A key of a schema's output, as far as a database needs to know it. */
export interface Field {
  readonly name: string;
  /** `any` where it can be of several types. */
  readonly type: 'string' | 'number' | 'boolean' | 'date' | 'binary' | 'json' | 'any';
  /** Whether every output has it, and not as `null`. */
  readonly always: boolean;
  readonly integer: boolean;
  /** A date that is sent in seconds. */
  readonly unix?: boolean;
  /** The bounds of a number, or of a length. */
  readonly min: number;
  readonly max: number;
}

/** The object specs that a root may turn out to be. */
export function objectsOf(spec: Spec): ObjectSpec[] {
  return spec.type === 'object' ? [spec] : branchesOf(spec).flatMap(objectsOf);
}

export function leavesOf(spec: Spec): Spec[] {
  const branches = branchesOf(spec);
  return branches.length > 0 ? branches.flatMap(leavesOf) : [spec];
}

function typesOf(spec: Spec): string[] {
  const cast = settingsOf(spec.schema).cast;
  if (cast === 'string' || cast === 'number') return [cast];
  if (spec.type === 'object' || spec.type === 'array') return ['json'];
  if (spec.type !== 'any') return [spec.type];
  return spec.only ? spec.allowed.literals.filter((value) => value !== null).map((value) => typeof value) : [];
}

export function isAlwaysThere(spec: Spec): boolean {
  const nullable =
    leavesOf(spec).some((leaf) => leaf.allowed.literals.includes(null)) || spec.allowed.literals.includes(null);
  return (
    spec.presence === 'required' &&
    spec.type !== 'conditional' &&
    !nullable &&
    !(traitsOf(spec).vanishes && spec.opaque.length === 0 && !spec.empties)
  );
}

/** The keys that a schema's values can have. `undefined` if they are not objects. */
export function fieldsOf(root: Spec): Field[] | undefined {
  const objects = objectsOf(root);
  if (objects.length === 0 || objects.some(({ shell }) => shell?.kind === 'function')) return undefined;
  const byName = new Map<string, Spec[]>();
  for (const { name, spec } of objects.flatMap(({ keys }) => keys))
    byName.set(name, [...(byName.get(name) ?? []), spec]);
  return [...byName].flatMap(([name, specs]) => {
    const leaves = specs.flatMap(leavesOf);
    const gone = (spec: Spec): boolean =>
      spec.stripped || (spec.presence === 'forbidden' && spec.type !== 'conditional' && !spec.default);
    if (specs.every(gone)) return [];
    const types = [...new Set(leaves.flatMap(typesOf))];
    const type =
      types.length === 1 && ['string', 'number', 'boolean', 'date', 'binary', 'json'].includes(types[0] as string)
        ? types[0]
        : 'any';
    const typed = leaves.filter((leaf) => typesOf(leaf).length > 0);
    const isWhole = (leaf: Spec): boolean =>
      leaf.only
        ? leaf.allowed.literals.every((value) => value === null || Number.isInteger(value))
        : leaf.type === 'number' && leaf.steps.some(Number.isInteger);
    return {
      name,
      type: type as Field['type'],
      always: objects.length === 1 && specs.every(isAlwaysThere),
      integer: type === 'number' && typed.every(isWhole),
      unix: type === 'date' && typed.every((leaf) => leaf.type === 'date' && leaf.formats.includes('unix')),
      min: Math.min(...typed.map((leaf) => leaf.range.min)),
      max: Math.max(...typed.map((leaf) => leaf.range.max)),
    };
  });
}

/** The spec at a path of keys. With `items`, arrays on the way and at the end stand for their items. Without, they lead nowhere. */
export function specAt(spec: Spec, path: readonly string[], items = true): Spec | undefined {
  if (spec.type === 'array' && (!items || spec.items[0]))
    return items ? specAt(spec.items[0] as Spec, path) : undefined;
  const [name, ...rest] = path;
  if (name === undefined) return spec;
  const inner = objectsOf(spec).flatMap(({ keys }) => keys.filter((key) => key.name === name))[0];
  return inner && specAt(inner.spec, rest, items);
}
