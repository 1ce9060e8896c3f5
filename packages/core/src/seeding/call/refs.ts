// A factory's `ref()` stands for the key of a value that it saves. A seeder saves none, and finds its parents in the database.

import { linkOf } from '../../factory/associations.ts';
import type { Recipe } from '../../factory/recipe.ts';
import type { Pin } from '../../generate/draw/node.ts';
import { toPin } from '../../generate/draw/pin.ts';
import { isPlainObject } from '../../util/values.ts';

export const isRef = (pin: Pin): boolean => linkOf(pin)?.key !== undefined;

function pruned<T>(overrides: T): T {
  if (!isPlainObject(overrides)) return overrides;
  const kept = Object.entries(overrides).filter(([, part]) => ![part].flat().some((one) => isRef(toPin(one))));
  return Object.fromEntries(kept.map(([key, part]) => [key, pruned(part)])) as T;
}

export function withoutRefs(recipe: Recipe): Recipe {
  const { options, implied, line } = recipe;
  if (!line && !implied) return recipe;
  return {
    ...recipe,
    implied: pruned(implied),
    options: { ...options, overrides: pruned(options.overrides), traits: pruned(options.traits) },
  };
}
