import { GenerationError } from '../errors.ts';
import { mergePins, type Pin, pinAt, pinnedValue } from '../generate/draw/pin.ts';
import type { Engine } from '../generate/engine.ts';
import type { SeedBits } from '../random/seed.ts';
import { type Dictionary, reach, setKey } from '../util/values.ts';

/** Draws a value under overrides. `base` holds the pins that are not the user's, such as those of `unique`. */
export function drawOverridden(
  engine: Engine,
  bits: SeedBits,
  index: number,
  base: Pin | undefined,
  overrides: Pin | undefined,
  allowInvalid = false,
): unknown {
  if (!overrides) return engine.value(bits, index, base);
  const outcome = engine.attempt(bits, index, mergePins(base, overrides));
  if (!outcome.failure) return outcome.value;
  // If there is no value without the overrides either, that is the error to report.
  let value = engine.value(bits, index, base);
  if (!allowInvalid) {
    const { kind } = outcome.failure;
    throw new GenerationError(
      { ...outcome.failure, kind: kind === 'generator' || kind === 'limit' ? kind : 'override' },
      bits.seed,
    );
  }

  // The value is built around every override that it can take. The others are then written over it.
  let kept = base;
  const refused: [string[], Pin][] = [];
  const keep = (path: string[], pin: Pin): boolean => {
    const merged = mergePins(kept, pinAt(path, pin));
    const found = engine.attempt(bits, index, merged);
    if (!found.failure) [kept, value] = [merged, found.value];
    return !found.failure;
  };
  const sort = (path: string[], pin: Pin): void => {
    if (path.length > 0 && keep(path, pin)) return;
    if (pin.kind !== 'parts' || !keep(path, { ...pin, parts: new Map() })) refused.push([path, pin]);
    else for (const [key, part] of pin.parts) sort([...path, key], part);
  };
  sort([], overrides);

  const run = engine.start(bits, index);
  for (const [i, [path, pin]] of refused.entries()) {
    const key = path.at(-1);
    run.parent = reach(value, path.slice(0, -1)) as Dictionary | undefined;
    const forced = pinnedValue(run, i, pin);
    if (key === undefined) return forced;
    if (typeof run.parent !== 'object' || run.parent === null) continue;
    if (forced === undefined) delete run.parent[key];
    else setKey(run.parent, key, forced);
  }
  return value;
}
