// What an object's schema says about keys that it does not declare.
import { wouldStall } from '../regex/stall.ts';
import { judge, NOWHERE, type Surroundings } from './judge.ts';
import type { ObjectSpec, Rename, Spec } from './types.ts';

/** Whether Joi moves a key of this name to another. */
export function renames({ from, to }: Rename, name: string): boolean {
  return (
    to !== undefined &&
    to !== name &&
    (typeof from === 'string' ? from === name : wouldStall(from, name) || name.search(from) >= 0)
  );
}

/** The specs that Joi holds an undeclared key to: that of its new name, or those of the patterns that it matches. */
export function specsForExtra(spec: ObjectSpec, name: string, around: Surroundings = NOWHERE): Spec[] {
  const renamedTo = spec.renames.find((rename) => renames(rename, name))?.to;
  const declared = renamedTo === undefined ? undefined : spec.keys.find((key) => key.name === renamedTo);
  if (declared) return [declared.spec];
  const found: Spec[] = [];
  for (const { key, value, fallthrough } of spec.patterns) {
    if (judge(key, name, around).error) continue;
    found.push(value);
    if (!fallthrough) break;
  }
  return found;
}
