import { defined } from '../options/check.ts';
import type { Chance, Options } from '../options/types.ts';
import { lexiconOf } from '../realistic/lexicon.ts';
import { BoundedMap, cached, numberOf } from '../util/memo.ts';
import { createCompiler } from './compile.ts';
import type { Compiler } from './draw/node.ts';
import type { Policy } from './draw/policy.ts';

/** `example` chooses as Felicity does, and a factory for variety. */
export type Preset = 'example' | 'factory';

const CHANCES = {
  example: { optional: 0, unflagged: 1, allowed: 1, default: 1, example: 1 },
  factory: { optional: 0.5, unflagged: 1, allowed: 0.1, default: 0.2, example: 0.1 },
};
const LIMITS = { length: 10_000_000, items: 1_000_000, nodes: 10_000_000, depth: 100, cases: 2_000_000 };

const compilers = new BoundedMap<string, Compiler>(100);

/** The compiler for some options. Equal options share one, and with it everything that was compiled. */
export function compilerFor(preset: Preset, { chance, config, generators, limits, locale, now }: Options): Compiler {
  const plain = !chance && !config && !generators && !limits && !locale && now === undefined;
  const known = plain ? compilers.get(preset) : undefined;
  if (known) return known;
  const isUsual = (name: keyof Chance): boolean => preset === 'factory' && chance?.[name] === undefined;
  const policy: Policy = {
    felicity: preset === 'example',
    chance: {
      ...CHANCES[preset],
      ...(config?.includeOptional && { optional: 1 }),
      ...(config?.ignoreValids && { allowed: 0 }),
      ...(config?.ignoreDefaults && { default: 0 }),
      ...defined(chance),
    },
    followsOdds: {
      optional: isUsual('optional') && !config?.includeOptional,
      allowed: isUsual('allowed') && !config?.ignoreValids,
      default: isUsual('default'),
    },
    generators: generators && { ...generators },
    limits: { ...LIMITS, ...defined(limits) },
    lexicon: lexiconOf(locale),
    now: now === undefined ? undefined : new Date(now).getTime(),
  };
  const functions = Object.entries(generators ?? {}).map(([name, make]) => [name, numberOf(make)]);
  const id = plain
    ? preset
    : JSON.stringify([
        preset,
        policy.chance,
        policy.followsOdds,
        policy.limits,
        policy.now,
        policy.lexicon.id,
        functions,
      ]);
  return cached(compilers, id, () => createCompiler(policy));
}
