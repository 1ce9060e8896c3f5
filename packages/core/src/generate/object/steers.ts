import { opposites, within } from '../../spec/demands.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { Key, Spec } from '../../spec/types.ts';
import type { Policy } from '../draw/policy.ts';

/** The specs along a path of keys, as far as they are declared. */
export function specsAlong(start: Spec, path: readonly string[]): Spec[] {
  const found = [start];
  for (const name of path) {
    const outer = found.at(-1);
    const inner = outer?.type === 'object' ? outer.keys.find((key) => key.name === name)?.spec : undefined;
    if (!inner) break;
    found.push(inner);
  }
  return found;
}

/** Whether chance alone brings up all that a spec can be, or the policy has already chosen its value. */
function needsNoSteering(spec: Spec, { chance }: Policy): boolean {
  return (
    (spec.only && spec.allowed.references.length === 0) ||
    (spec.type === 'boolean' && !spec.only) ||
    (chance.allowed === 1 && !spec.only && spec.allowed.literals.length > 0) ||
    (chance.default === 1 && spec.default !== undefined && spec.default.kind !== 'deep') ||
    (chance.example === 1 && spec.examples.length > 0)
  );
}

/** For each key that conditions test, the narrowings that make it pass and fail those tests. */
export function steersFor(keys: readonly Key[], policy: Policy): Map<string, Spec[]> {
  const steers = new Map<string, Spec[]>();
  const probes = keys.flatMap((key) => traitsOf(key.spec).probes);
  const byName = new Map(probes.length > 0 ? keys.map((key) => [key.name, key.spec]) : []);
  for (const { target, is, beside } of probes) {
    const [name = '', ...rest] = target.path;
    const start = target.up === 1 || target.up === 'root' ? byName.get(name) : undefined;
    if (!start) continue;
    if (traitsOf(is).targets.length > 0 && !(beside && rest.length === 0 && target.up === 1)) continue;
    const along = specsAlong(start, rest);
    const subject = along.length > rest.length ? along.at(-1) : undefined;
    if (subject && needsNoSteering(subject, policy)) continue;
    if (policy.chance.optional === 0 && along.slice(1).some((spec) => spec.presence === 'optional')) continue;
    const open = !subject || ['any', 'alternatives', 'conditional', 'link'].includes(subject.type);
    const bare = is.type === 'any' && !is.only && is.opaque.length === 0;
    const passing =
      !bare && (open || is.type === 'any' || is.type === 'alternatives' || is.type === subject.type) ? [is] : [];
    // Whether a key is there is the policy's choice, and a value that is not on a list needs no help.
    const failing = is.only
      ? []
      : opposites(is).filter((way) => way.presence !== 'forbidden' && (way.type !== 'any' || way.only));
    const found = [...passing, ...failing]
      .filter((way) => way.presence !== 'forbidden')
      .map((way) => within(rest, way));
    if (found.length > 0) steers.set(name, [...new Set([...(steers.get(name) ?? []), ...found])]);
  }
  return steers;
}
