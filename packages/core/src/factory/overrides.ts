import { GenerationError } from '../errors.ts';
import type { Pin } from '../generate/draw/node.ts';
import { mergePins, pinAt, pinnedValue } from '../generate/draw/pin.ts';
import type { Engine } from '../generate/engine.ts';
import { USUAL } from '../generate/state/budget.ts';
import type { Run } from '../generate/state/run.ts';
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
  const value = engine.value(bits, index, base);
  if (!allowInvalid) {
    const { kind } = outcome.failure;
    throw new GenerationError(
      { ...outcome.failure, kind: kind === 'generator' || kind === 'limit' ? kind : 'override' },
      bits.seed,
    );
  }

  const { value: around, refused } = buildAround(engine, bits, index, base, overrides, value);
  return writeOver(around, refused, (parent) => engine.start(bits, index, USUAL, { parent }));
}

type Refused = readonly (readonly [path: string[], pin: Pin])[];

/** Builds the value around every override that it can take, and lists the others. */
function buildAround(
  engine: Engine,
  bits: SeedBits,
  index: number,
  base: Pin | undefined,
  overrides: Pin,
  plain: unknown,
): { value: unknown; refused: Refused } {
  let [kept, value] = [base, plain];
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
  return { value, refused };
}

function writeOver(value: unknown, refused: Refused, runIn: (parent: Dictionary) => Run): unknown {
  for (const [i, [path, pin]] of refused.entries()) {
    const key = path.at(-1);
    const parent = reach(value, path.slice(0, -1)) as Dictionary;
    const forced = pinnedValue(runIn(parent), i, pin);
    if (key === undefined) return forced;
    if (typeof parent !== 'object' || parent === null) continue;
    if (forced === undefined) delete parent[key];
    else setKey(parent, key, forced);
  }
  return value;
}
