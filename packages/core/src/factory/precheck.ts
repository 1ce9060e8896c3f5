// Finds what is wrong with a value before its associations are saved. What those and the user's functions will give is
// not known yet, so it draws a value for a schema that leaves those parts open, and calls none of them.
import { GenerationError } from '../errors.ts';
import type { Pin } from '../generate/draw/node.ts';
import { DRAWN, mapPin, mergePins, partOf } from '../generate/draw/pin.ts';
import { Engine } from '../generate/engine.ts';
import { type SeedBits, seedBits } from '../random/seed.ts';
import { judge, NOWHERE } from '../spec/judge.ts';
import { loosened, type Outlook } from '../spec/loosen.ts';
import { shapesOf, specsAt } from '../spec/paths.ts';
import { branchesOf, traitsOf } from '../spec/traits.ts';
import type { Spec } from '../spec/types.ts';
import { withoutCustomRules } from '../spec/variants.ts';
import { BoundedMap, cached } from '../util/memo.ts';
import { linkOf } from './associations.ts';
import type { Maker } from './maker.ts';
import { drawOverridden } from './overrides.ts';

/** The pin of each value at one place, as a list has several. `undefined` stands for those that are drawn. */
type Pins = readonly (Pin | undefined)[];

function pinsOfItems(pin: Pin | undefined, isExtra: (key: string) => boolean): Pins {
  if (pin?.kind !== 'parts') return [pin];
  const given = [...pin.parts].filter(([key]) => isExtra(key)).map(([, part]) => part);
  return pin.length === undefined ? [...given, undefined] : given;
}

function outlookOf(pins: Pins, generators: object, key?: string): Outlook {
  const isSupplied = (spec: Spec): boolean =>
    typeof spec.generate === 'function' ||
    spec.default?.kind === 'function' ||
    [key ?? [], spec.names].flat().some((name) => Object.hasOwn(generators, name)) ||
    branchesOf(spec).some(isSupplied);
  return {
    isOpen: (spec) => pins.some((pin) => (pin ? pin.kind === 'function' || pin.isTrusted : isSupplied(spec))),
    at(step, holder) {
      if (step === 'option' || step === 'outcome') return outlookOf(pins, generators, key);
      if (typeof step === 'object') {
        const parts = pins.map((pin) => (pin?.kind === 'parts' ? partOf(pin, step.key) : pin));
        return outlookOf(parts, generators, step.key);
      }
      const isExtra = (name: string): boolean =>
        holder.type !== 'object' || holder.keys.every((one) => one.name !== name);
      return outlookOf(
        pins.flatMap((pin) => pinsOfItems(pin, isExtra)),
        generators,
      );
    },
  };
}

/** The same for pins that leave the same parts open. */
function outlineOf(pin: Pin | undefined): unknown {
  if (pin?.kind !== 'parts') return [pin?.kind, pin?.isTrusted];
  return [pin.length, [...pin.parts].map(([key, part]) => [key, outlineOf(part)])];
}

function openKeysOf(pin: Pin | undefined): string[] {
  const names: string[] = [];
  if (pin)
    mapPin(pin, (one, path) => {
      if (one.kind === 'function') names.push(...path);
      return one;
    });
  return names;
}

const engines = new WeakMap<Maker, Map<string, Engine>>();

function engineFor(maker: Maker, pin: Pin | undefined): Engine {
  const known = cached(engines, maker, () => new BoundedMap(50));
  return cached(known, JSON.stringify(outlineOf(pin)), () => {
    const { generators = {}, ...options } = maker.options;
    const schema = loosened(maker.engine.spec, outlookOf([pin], generators), openKeysOf(pin));
    return new Engine(schema, 'factory', options, undefined, maker.background);
  });
}

/** Whether a custom rule at a failure reads other keys, which may have been left open. */
function readsOthers({ spec }: Engine, { path }: GenerationError, pin: Pin | undefined, bits: SeedBits): boolean {
  const names = path.map(String);
  const specs = names.reduce(
    (outer, name) => outer.flatMap((one) => shapesOf(one, name)).flatMap((one) => specsAt(one, name)),
    [spec],
  );
  const given = names.reduce(partOf, pin);
  return specs
    .flatMap((one) => shapesOf(one))
    .filter(({ opaque }) => opaque.length > 0)
    .some((one) => {
      if (given?.kind === 'value') return judge(one, given.value, NOWHERE).looked;
      const sample = new Engine(withoutCustomRules(one).schema, 'factory', {}).attempt(bits, 0);
      return sample.failure !== undefined || judge(one, sample.input, NOWHERE).looked;
    });
}

/** Throws the error that the value with this index will have, whatever its associations and functions give. */
export function precheck(maker: Maker, index: number, extra: Pin | undefined, allowInvalid?: boolean): void {
  const pin = mergePins(maker.overrides, extra);
  const [engine, bits] = [engineFor(maker, pin), seedBits(maker.seed)];
  if (pin?.kind === 'function' || traitsOf(engine.spec).links) return;
  // A whole association is taken as it is, even for a key that the schema lacks.
  const standIn = (one: Pin): Pin => (linkOf(one)?.isTakenAsItIs ? { ...DRAWN, isTrusted: true } : DRAWN);
  const known = pin && mapPin(pin, (one) => (one.kind === 'function' ? standIn(one) : one));
  try {
    drawOverridden(engine, bits, index, undefined, known, allowInvalid ?? maker.options.allowInvalid);
  } catch (error) {
    if (!(error instanceof GenerationError) || !readsOthers(engine, error, pin, bits)) throw error;
  }
}
