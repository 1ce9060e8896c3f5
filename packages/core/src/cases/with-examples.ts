import type Joi from 'joi';
import { cached } from '../memo.ts';
import type { Options } from '../options/types.ts';
import { live, type Schema, settingsOf } from '../spec/internals.ts';
import { read } from '../spec/read/index.ts';
import { withPlainErrors } from '../spec/validate.ts';
import { mapParts } from '../spec/variants.ts';
import { copy } from '../values.ts';
import { isMade, type Site } from './site.ts';
import { Survey } from './survey.ts';
import { sitesIn } from './walk.ts';
import { Workbench } from './workbench.ts';

/** A path in which every item, and every key that a pattern describes, is `*`. */
function shapeOf({ holder, path }: Site): string[] {
  if (!holder) return [];
  const name = path.at(-1);
  const declared = holder.spec.type === 'object' && holder.spec.keys.some((key) => key.name === name);
  return [...shapeOf(holder), declared ? `.${name}` : '*'];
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
  const sites = new Map<string, Site[]>();
  const first = sitesIn(bench, { value: bench.full.at(0), index: 0 });
  for (const site of [...first, ...new Survey(bench).all().flatMap((stop) => stop.sites)]) {
    if (isMade(site)) cached(sites, shapeOf(site).join('\n'), () => []).push(site);
  }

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
