import { GenerationError } from '../errors.ts';
import { hookContext, isStrayPromise } from '../generate/draw/context.ts';
import type { Pin } from '../generate/draw/node.ts';
import { DRAWN, mapPin, mergePins, partOf, pinAt, pinnedValue, somePin } from '../generate/draw/pin.ts';
import { type Engine, type Made, ROOT_STREAM } from '../generate/engine.ts';
import { USUAL } from '../generate/state/budget.ts';
import type { Run } from '../generate/state/run.ts';
import type { AfterBuild } from '../options/types.ts';
import { fork, hashText } from '../random/hash.ts';
import type { SeedBits } from '../random/seed.ts';
import { fingerprint } from '../util/fingerprint.ts';
import { type Dictionary, isPrimitive, reach, setKey } from '../util/values.ts';
import { withSlots } from './associations.ts';

/** Draws a value under overrides. `base` holds the pins that are not the user's, such as those of `unique`. */
export function drawOverridden(
  engine: Engine,
  bits: SeedBits,
  index: number,
  base: Pin | undefined,
  given: Pin | undefined,
  allowInvalid = false,
): Made {
  if (!given) return engine.make(bits, index, base);
  const overrides = withSlots(given);
  const outcome = engine.attempt(bits, index, mergePins(base, overrides));
  if (!outcome.failure) return outcome;
  // If there is no value without the overrides either, that is the error to report.
  const { value } = engine.make(bits, index, base);
  if (!allowInvalid && !somePin(overrides, ({ isTrusted }) => isTrusted)) {
    const { kind } = outcome.failure;
    throw new GenerationError(
      { ...outcome.failure, kind: kind === 'generator' || kind === 'limit' ? kind : 'override' },
      bits.seed,
    );
  }

  const { value: around, refused } = buildAround(engine, bits, index, base, overrides, value);
  const written = writeOver(around, overrides, refused, (parent) => engine.start(bits, index, USUAL, { parent }));
  // All but what is trusted still has to pass.
  const asWritten = (pin: Pin, path: string[]): Pin =>
    pin.isTrusted ? DRAWN : pin.kind === 'function' ? { kind: 'value', value: reach(written, path) } : pin;
  if (!allowInvalid) drawOverridden(engine, bits, index, base, mapPin(overrides, asWritten));
  return { value: written, input: written, converts: false, work: 0 };
}

const AFTER_BUILD = hashText('afterBuild');

/** The value to hand out. */
export function finished(value: unknown, { afterBuild }: AfterBuild, bits: SeedBits, index: number): unknown {
  if (!afterBuild) return value;
  const result = afterBuild(value, hookContext(bits, index, AFTER_BUILD));
  if (!isStrayPromise(result, undefined)) return result === undefined ? value : result;
  throw new TypeError('afterBuild returned a promise, but values are built without waiting. Do that work in onCreate.');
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

/** The functions among the overrides that were kept beside a refused one, and so may have read what it replaces. */
function functionsBeside(overrides: Pin, refused: Refused): Refused {
  const holders = new Map(refused.map(([path]) => [path.slice(0, -1).join(), path.slice(0, -1)]));
  return [...holders.values()].flatMap((path) => {
    const holder = path.reduce<Pin | undefined>(partOf, overrides);
    const parts = holder?.kind === 'parts' ? [...holder.parts] : [];
    const kept = parts.filter(([, pin]) => pin.kind === 'function' && !refused.some(([, other]) => other === pin));
    return kept.map(([key, pin]): [string[], Pin] => [[...path, key], pin]);
  });
}

function writeOver(value: unknown, overrides: Pin, refused: Refused, runIn: (parent: Dictionary) => Run): unknown {
  const parentOf = (path: readonly string[]): Dictionary => reach(value, path.slice(0, -1)) as Dictionary;
  const forcedBy = ([path, pin]: Refused[number]): unknown =>
    pinnedValue(runIn(parentOf(path)), path.map((key) => hashText(key)).reduce(fork, ROOT_STREAM), pin);
  const whole = refused.find(([path]) => path.length === 0);
  if (whole) return forcedBy(whole);
  const beside = functionsBeside(overrides, refused);
  const prints = new Map(beside.map((one) => [one, fingerprint(forcedBy(one))]));
  const all = [...refused, ...beside].filter(([path]) => !isPrimitive(parentOf(path)));
  // Each round lets a function see one more step of what the others have changed.
  for (let round = 0, hasChanged = true; hasChanged && round < all.length; round++) {
    hasChanged = false;
    for (const one of all) {
      const [forced, key] = [forcedBy(one), one[0].at(-1) as string];
      if (prints.get(one) === fingerprint(forced)) continue;
      prints.set(one, fingerprint(forced));
      hasChanged = true;
      if (forced === undefined) delete parentOf(one[0])[key];
      else setKey(parentOf(one[0]), key, forced);
    }
  }
  return value;
}
