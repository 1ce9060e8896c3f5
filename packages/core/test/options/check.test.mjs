import { example } from '@joinery/core';
import Joi from 'joi';
import Joi15 from 'joi15';
import { describe, expect, it } from 'vitest';

const { string, object, any } = Joi.types();

describe('bad input', () => {
  it.each([
    [undefined, 'You must provide a Joi schema'],
    [null, 'You must provide a Joi schema'],
    ['user', 'Expected a Joi schema'],
    [Joi.string, 'Joi.string(), not Joi.string'],
    [new Map(), 'Joi cannot compile it'],
    [{ a: undefined }, 'Invalid undefined schema (a)'],
    [object.keys({ a: any }).describe(), 'Joi.build()'],
    [Joi15.string(), 'npm install joi@18'],
    [{ a: Joi15.string() }, 'Joi 15'],
  ])('as the schema: %#', (schema, message) => {
    expect(() => example(schema)).toThrow(message);
  });

  it.each([
    [{ sede: 1 }, 'Unknown option "sede" (did you mean "seed"?)'],
    [{ includeOptional: true }, '{ config: { includeOptional } }'],
    [{ config: { includeOptionals: true } }, 'did you mean "includeOptional"'],
    [{ seed: Number.NaN }, 'seed must be a number or a string'],
    [{ chance: { optional: 2 } }, 'chance.optional must be a number from 0 to 1'],
    [{ form: 'out' }, "form must be 'input' or 'output'"],
    [{ locale: 'de' }, 'Faker locale'],
    [{ now: 'soon' }, 'now must be a date'],
    [{ preferences: { convrt: false } }, '"convrt" is not allowed'],
    [{ generators: { id: 1 } }, 'generators.id must be a function'],
    [42, 'options must be an object'],
  ])('as options: %j', (options, message) => {
    expect(() => example(string, options)).toThrow(message);
  });
});
