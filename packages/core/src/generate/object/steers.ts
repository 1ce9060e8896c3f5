import { opposites, within } from '../../spec/demands.ts';
import { type Probe, traitsOf } from '../../spec/traits.ts';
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

/** Narrowings of a tested value that pass a test, and that fail it. `subject` is the value's spec, if it is declared. */
function waysToGo(is: Spec, subject: Spec | undefined): Spec[] {
  const isOpen = !subject || ['any', 'alternatives', 'conditional', 'link'].includes(subject.type);
  const isBare = is.type === 'any' && !is.only && is.opaque.length === 0;
  const canPass = isOpen || is.type === 'any' || is.type === 'alternatives' || is.type === subject.type;
  // Whether a key is there is the policy's choice, and a value that is not on a list needs no help.
  const failing = is.only ? [] : opposites(is).filter((way) => way.type !== 'any' || way.only);
  return [...(canPass && !isBare ? [is] : []), ...failing].filter((way) => way.presence !== 'forbidden');
}

/** The narrowings of a key, whose spec is `start`, for one test on it or on something inside it. */
function steersForProbe({ target, is, beside }: Probe, start: Spec, policy: Policy): Spec[] {
  const rest = target.path.slice(1);
  // References in the test mean something else anywhere but beside the key.
  if (traitsOf(is).targets.length > 0 && !(beside && rest.length === 0 && target.up === 1)) return [];
  const along = specsAlong(start, rest);
  const subject = along.length > rest.length ? along.at(-1) : undefined;
  if (subject && needsNoSteering(subject, policy)) return [];
  if (policy.chance.optional === 0 && along.slice(1).some((spec) => spec.presence === 'optional')) return [];
  return waysToGo(is, subject).map((way) => within(rest, way));
}

/** For each key that conditions test, the narrowings that make it pass and fail those tests. */
export function steersFor(keys: readonly Key[], policy: Policy): Map<string, Spec[]> {
  const steers = new Map<string, Spec[]>();
  const probes = keys.flatMap((key) => traitsOf(key.spec).probes);
  const byName = new Map(probes.length > 0 ? keys.map((key) => [key.name, key.spec]) : []);
  for (const probe of probes) {
    const {
      up,
      path: [name = ''],
    } = probe.target;
    const start = up === 1 || up === 'root' ? byName.get(name) : undefined;
    const found = start ? steersForProbe(probe, start, policy) : [];
    if (found.length > 0) steers.set(name, [...new Set([...(steers.get(name) ?? []), ...found])]);
  }
  return steers;
}
