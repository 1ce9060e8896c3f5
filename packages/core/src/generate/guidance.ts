// Turns the options that speak of single keys into guidance, which hints carry down to those keys.
import type { Options } from '../options/types.ts';
import { recordHint } from '../realistic/hint.ts';
import type { Guidance, Hint } from '../realistic/types.ts';
import { keysIn, shapesOf, specsAt } from '../spec/paths.ts';
import type { Spec } from '../spec/types.ts';
import { didYouMean } from '../util/suggest.ts';
import { checkWeighed, weighable } from './layers/weights.ts';

/** What an adapter knows of the records. */
export interface Background {
  /** The name of their table, fixture or export. */
  readonly name?: string | undefined;
  readonly guidance?: Guidance | undefined;
}

/** Guidance with some more for the key at a path. `own.id` has to tell that from any other. */
export function guiding(outer: Guidance | undefined, [name, ...rest]: readonly string[], own: Guidance): Guidance {
  if (name === undefined) return { ...outer, ...own, id: `${outer?.id ?? ''}${own.id}` };
  const inner = guiding(outer?.keys?.get(name), rest, own);
  return { ...outer, keys: new Map(outer?.keys).set(name, inner), id: `${outer?.id ?? ''}(${name}${inner.id})` };
}

function weighedAt(root: Spec, path: readonly string[]): string[] {
  let specs = shapesOf(root);
  for (const name of path) {
    const inner = specs.flatMap((spec) => specsAt(spec, name));
    if (inner.length === 0)
      throw new TypeError(
        `weights names "${path.join('.')}", but the schema has no key "${name}" there${didYouMean(name, keysIn(specs))}.`,
      );
    specs = inner.flatMap((spec) => shapesOf(spec));
  }
  return specs.flatMap(weighable);
}

/** The hint for a whole value. */
export function hintFor(
  spec: Spec,
  { subject, weights = {}, unique, overrides }: Options,
  background: Background,
): Hint {
  let { guidance } = background;
  for (const [name, own] of Object.entries(weights)) {
    const path = name.split('.');
    checkWeighed(own, weighedAt(spec, path), `weights.${name}`);
    guidance = guiding(guidance, path, { id: JSON.stringify(own), weights: { ...own } });
  }
  const functions = Object.entries(overrides ?? {}).filter(([, value]) => typeof value === 'function');
  for (const name of [...[unique ?? []].flat(2), ...functions.map(([key]) => key)])
    guidance = guiding(guidance, name.split('.'), { id: '^', leads: true });
  if (subject !== undefined) guidance = guiding(guidance, [], { id: '=', isSubjectGiven: true });
  return recordHint(subject ?? background.name, guidance);
}
