import type Joi from 'joi';
import { failed } from '../generate/state/failure.ts';
import type { Options } from '../options/types.ts';
import { live, type Schema, settingsOf } from '../spec/internals.ts';
import { read } from '../spec/read/index.ts';
import { withPlainErrors } from '../spec/validate.ts';
import { mapParts } from '../spec/variants.ts';
import { cached } from '../util/memo.ts';
import { copy } from '../util/values.ts';
import { isMade, type Scene, type Site } from './site.ts';
import { sitesIn } from './walk.ts';
import { Workbench, withPart } from './workbench.ts';

/** A path in which every item, and every key that a pattern describes, is `*`. */
function shapeOf({ holder, path }: Site): string[] {
  if (!holder) return [];
  const name = path.at(-1);
  const declared = holder.spec.type === 'object' && holder.spec.keys.some((key) => key.name === name);
  return [...shapeOf(holder), declared ? `.${name}` : '*'];
}

/** How many values are looked through for keys that the first one lacks. */
const SAMPLES = 12;

/** The places that have a value, those of the root's example first. */
function sitesByShape(bench: Workbench): Map<string, Site[]> {
  const sites = new Map<string, Site[]>();
  const absent = new Map<string, Site>();
  const ids = new Set<string>();
  const note = (scene: Scene | undefined): void => {
    for (const site of scene ? sitesIn(bench, scene) : []) {
      if (ids.has(site.id)) continue;
      const shape = shapeOf(site).join('\n');
      if (site.value === undefined && !absent.has(shape)) absent.set(shape, site);
      if (!isMade(site)) continue;
      ids.add(site.id);
      cached(sites, shape, () => []).push(site);
    }
  };
  note({ value: bench.full.at(0), index: 0 });
  for (let index = 1; index <= SAMPLES; index++) note(bench.sample(bench.full, index).scene);
  // A key that was in none of them is drawn by itself, without its conditions.
  for (const [shape, site] of absent) {
    const { declared, scene, path } = site;
    if (sites.has(shape)) continue;
    const part = bench.draw(site, declared.type === 'conditional' ? declared.base : declared);
    if (!failed(part)) note({ value: withPart(scene.value, path, part), index: scene.index });
  }
  return sites;
}

/**
 * A copy of a schema with an `.example()` at the root and on each key that has none, for tools that make OpenAPI
 * documents. The examples are parts of one valid value, where one can have them all. The copy validates as the original does.
 */
export function withExamples<S extends Joi.Schema>(schema: S, options?: Options): S;
export function withExamples(schema: object, options?: Options): Joi.Schema;
export function withExamples(schema: object, options?: Options): Joi.Schema {
  // A document should not change with JOINERY_SEED.
  const bench = new Workbench(schema, { ...options, seed: options?.seed ?? 0 }, { example: 1, ...options?.chance });
  const sites = sitesByShape(bench);

  function exampleFor(part: Schema, shape: readonly string[]): unknown {
    const all = sites.get(shape.join('\n')) ?? [];
    // A key that a condition has changed is no longer the schema that was written.
    const own =
      all.find(({ declared }) => declared.schema === withPlainErrors(part)) ??
      all.find((site) => !bench.judge(site, read(part, site.declared.inherited), site.value).error);
    return own?.value;
  }

  // Joi refuses two different schemas with one id, so such a schema has the same examples wherever it is used.
  const named = new Map<Schema, Schema>();
  function decorate(part: Schema, shape: readonly string[], wanted: boolean): Schema {
    const make = (): Schema => decorated(part, shape, wanted);
    return settingsOf(part).hasId ? cached(named, part, make) : make();
  }

  function decorated(part: Schema, shape: readonly string[], wanted: boolean): Schema {
    const inner = mapParts(part, (child, step) => {
      if (step === 'option' || step === 'outcome') return decorate(child, shape, false);
      return typeof step === 'string'
        ? decorate(child, [...shape, '*'], false)
        : decorate(child, [...shape, `.${step.key}`], true);
    });
    const example = wanted && !settingsOf(part).hasExamples ? exampleFor(part, shape) : undefined;
    return example === undefined ? inner : live((inner as unknown as Joi.Schema).example(copy(example)));
  }

  return decorate(bench.schema, [], true) as unknown as Joi.Schema;
}
