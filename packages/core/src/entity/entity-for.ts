import type Joi from 'joi';
import { exampleAt } from '../example.ts';
import { RECIPE, type Recipe, recipeFor } from '../factory/source.ts';
import { aFunction, anObject, CONFIG, checkOptions, defined, OPTIONS } from '../options/check.ts';
import type { Config, Options } from '../options/types.ts';
import { discreetDetail } from '../spec/discreet-details.ts';
import { readRoot } from '../spec/read/index.ts';
import type { SchemaLike } from '../spec/schema.ts';
import { detailsOf, validateAll } from '../spec/validate.ts';
import { type Dictionary, defineKey } from '../util/values.ts';
import { convertInput, mergeInto } from './input.ts';
import { skeletonOf, unconditional } from './skeleton.ts';
import type { EntityClass, EntityValidation, ValidationCallback } from './types.ts';

const MEMBERS = ['schema', 'validate', 'example'];

/** A call's options over the class's. Felicity takes its flags bare as well as under `config`. */
function overlay(base: Options, given: unknown, known = OPTIONS): Options {
  if (given === undefined || given === null) return base;
  anObject(given, 'options');
  checkOptions(given, { ...CONFIG, ...known });
  const entries = Object.entries(defined(given as Dictionary));
  const flags = Object.fromEntries(entries.filter(([key]) => key in CONFIG));
  const rest: Options = Object.fromEntries(entries.filter(([key]) => !(key in CONFIG)));
  return { ...base, ...rest, config: { ...base.config, ...flags, ...defined(rest.config) } };
}

/**
 * A class for an object schema. A new instance is a skeleton of blank values and defaults, with its input merged in.
 * The class and its instances have `schema`, `example()` and `validate()`.
 */
export function entityFor<T = unknown>(schema: SchemaLike<T>, options?: Options<NoInfer<T>>): EntityClass<T> {
  const source = recipeFor(schema);
  const compiled = source.schema;
  checkOptions(options);
  const base = { ...options } as Options;
  const root = readRoot(compiled, base.preferences);
  const spec = unconditional(root);
  if (spec.type !== 'object' || spec.shell?.kind === 'function') {
    throw new Error('Joi schema must describe an object for constructor functions');
  }
  const reserved = MEMBERS.filter((name) => !spec.keys.some((key) => key.name === name));
  /** Unknown input keys that would hide an entity's members. Validation still sees them. */
  const setAside = new WeakMap<object, Dictionary>();
  let examples = 0;

  function example(given?: unknown): unknown {
    // With a seed on the class, each call takes the next value of that seed.
    const index = base.seed !== undefined && (given as Options | undefined)?.seed === undefined ? examples++ : 0;
    return exampleAt(source, overlay(base, given), index);
  }

  function validate(
    input: unknown,
    callback?: ValidationCallback<unknown> | null,
    preferences?: Joi.ValidationOptions,
  ): EntityValidation<unknown> {
    if (callback !== undefined && callback !== null)
      aFunction(callback, "validate's callback, which comes before the preferences,");
    const data = input instanceof Entity ? { ...input, ...setAside.get(input) } : input;
    const { value, error } = validateAll(compiled, data, { ...base.preferences, ...preferences });
    const result = { success: !error, errors: error ? detailsOf(error).map(discreetDetail) : null, value };
    callback?.(result.errors, error ? null : result);
    return result;
  }

  const fill = (entity: object, data: Dictionary): object => {
    for (const key of Object.keys(data)) {
      if (reserved.includes(key)) setAside.set(entity, { ...setAside.get(entity), [key]: data[key] });
      else defineKey(entity, key, data[key]);
    }
    return entity;
  };

  class Entity {
    static example = example;
    static validate = validate;

    constructor(input?: unknown, given?: unknown) {
      const config: Config = overlay(base, given, { config: OPTIONS.config as (typeof OPTIONS)[string] }).config ?? {};
      const data = skeletonOf(
        spec as Extract<typeof spec, { type: 'object' }>,
        root,
        config,
        base.preferences?.context,
      );
      fill(
        this,
        input === undefined || input === null
          ? data
          : mergeInto(data, convertInput(compiled, input, config, base.preferences)),
      );
    }

    static get [RECIPE](): Recipe {
      // A generated value is complete, and a skeleton under it would bring back keys that have to be absent.
      const blank = (): object => new this(null, { validateInput: false });
      const wrap = (value: unknown): object => {
        const entity = blank() as Dictionary;
        for (const { name } of (spec as Extract<typeof spec, { type: 'object' }>).keys) delete entity[name];
        return fill(entity, value as Dictionary);
      };
      return { schema: compiled, options: base, wrap };
    }

    example(given?: unknown): unknown {
      return example(given);
    }

    validate(
      callback?: ValidationCallback<unknown> | null,
      preferences?: Joi.ValidationOptions,
    ): EntityValidation<unknown> {
      return validate(this, callback, preferences);
    }
  }

  Object.defineProperty(Entity, 'name', { value: base.config?.constructorName ?? 'Constructor' });
  for (const holder of [Entity, Entity.prototype]) Object.defineProperty(holder, 'schema', { value: compiled });
  for (const name of ['example', 'validate']) Object.defineProperty(Entity, name, { enumerable: false });
  return Entity as unknown as EntityClass<T>;
}
