import { example, GenerationError } from '@joinery/core';
import Joi from 'joi';
import Joi15 from 'joi15';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { distinct, examples, refusal } from './helpers.mjs';

const { string, number, object, array, boolean, date, binary, any } = Joi.types();

afterEach(() => vi.unstubAllEnvs());

describe('what example chooses', () => {
  it('takes an allowed value, then the default, then an example', () => {
    const schema = string.example('shown').default('usual').allow('a', null);
    expect(distinct(examples(schema))).toEqual(['a', null]);
    expect(distinct(examples(schema, { config: { ignoreValids: true } }))).toEqual(['usual']);
    expect(distinct(examples(schema, { config: { ignoreValids: true, ignoreDefaults: true } }))).toEqual(['shown']);
  });

  it('is still bound by valid() under ignoreValids', () => {
    expect(distinct(examples(string.valid('a', 'b').default('c'), { config: { ignoreValids: true } }))).toEqual([
      'a',
      'b',
    ]);
  });

  it('calls a default function, with the parent', () => {
    const schema = object.keys({ a: number.valid(2), b: number.default((parent) => parent.a * 2) });
    expect(example(schema)).toEqual({ a: 2, b: 4 });
  });

  it('passes over a choice that the schema would reject', () => {
    expect(distinct(examples(number.min(5).default(1).example(2).example(6)))).toEqual([6]);
    expect(distinct(examples(string.lowercase().valid('A', 'b')))).toEqual(['b']);
  });

  it('returns an array example whole, and reads one on a scalar as a list', () => {
    expect(example(any.example([1]))).toEqual([1]);
    expect(example(array.example([1, 2]))).toEqual([1, 2]);
    expect(distinct(examples(string.example(['a', 'b'])))).toEqual(['a', 'b']);
  });

  it('leaves out optional, forbidden and stripped keys, unless validity needs them', () => {
    const schema = object
      .keys({
        a: any,
        b: any.optional(),
        c: any.forbidden(),
        d: any.strip(),
        e: any.optional(),
        f: any.strip().required(),
      })
      .with('a', 'e');
    expect(Object.keys(example(schema))).toEqual(['a', 'e', 'f']);
    expect(Object.keys(example(schema, { config: { includeOptional: true } }))).toEqual(['a', 'b', 'e', 'f']);
    expect(example(object.keys({ a: any }).prefs({ presence: 'optional' }))).toEqual({});
  });

  it('has one of each item, in order', () => {
    for (const items of examples(array.items(string, number, boolean))) {
      expect(items.map((item) => typeof item)).toEqual(['string', 'number', 'boolean']);
    }
  });

  it.each([
    ['an ISO date', date.iso(), 'string'],
    ['a timestamp', date.timestamp('unix'), 'number'],
    ['an encoded binary', binary.encoding('base64'), 'string'],
    ['a truthy value', boolean.truthy('Y'), 'string'],
    ['a single item', array.items(number).single(), 'number'],
    ['a strict ISO date', date.iso().strict(), 'object'],
  ])('gives %s in input form', (_, schema, type) => {
    expect(distinct(examples(schema), (value) => typeof value)).toEqual([type]);
  });

  it('never hands out the schema’s own objects', () => {
    const shared = { tags: ['a'] };
    for (const schema of [object.default(shared), object.example(shared), any.valid(shared)]) {
      example(schema).tags.push('b');
      example(schema, { form: 'output' }).tags.push('b');
    }
    expect(shared).toEqual({ tags: ['a'] });
  });

  it('takes anything that Joi compiles', () => {
    expect(example({ a: /^x\d$/, b: { c: [1] }, d: boolean })).toEqual({
      a: expect.stringMatching(/^x\d$/),
      b: { c: 1 },
      d: expect.any(Boolean),
    });
    expect(example(Object.assign(Object.create(null), { a: any.valid(1) }))).toEqual({ a: 1 });
  });

  it('lets Joi validate the result under strictExample', () => {
    let calls = 0;
    const secondThoughts = number.custom((value, helpers) => (++calls > 1 ? helpers.error('any.invalid') : value));
    expect(() => example(secondThoughts, { config: { strictExample: true } })).toThrow(Joi.ValidationError);
  });
});

describe('seeds', () => {
  const schema = object.keys({ id: string.guid(), n: number });

  it('repeat a value, 0 included', () => {
    expect(example(schema, { seed: 0 })).toEqual(example(schema, { seed: 0 }));
    expect(example(schema, { seed: 'a' })).not.toEqual(example(schema, { seed: 'b' }));
    expect(example(schema, { seed: 1.5 })).not.toEqual(example(schema, { seed: 1 }));
  });

  it('come from JOINERY_SEED, and else at random', () => {
    vi.stubEnv('JOINERY_SEED', '42');
    expect(example(schema)).toEqual(example(schema, { seed: 42 }));
    vi.stubEnv('JOINERY_SEED', 'random');
    expect(example(schema)).not.toEqual(example(schema));
  });
});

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

describe('GenerationError', () => {
  it('names the path, the rule, the cause and the seed', () => {
    const error = refusal(() =>
      example(
        {
          rows: array
            .items({ n: number.min(5).max(1).required() })
            .min(1)
            .required(),
        },
        { seed: 's' },
      ),
    );
    expect(error).toMatchObject({
      name: 'GenerationError',
      kind: 'contradiction',
      path: ['rows', 0, 'n'],
      rule: 'number.min',
      seed: 's',
    });
    expect(error.message).toContain('"rows[0].n": min 5 is above max 1');
    expect(error).toBeInstanceOf(Error);
    expect(new Error('other')).not.toBeInstanceOf(GenerationError);
  });

  it('says when a reference or a link leads nowhere', () => {
    expect(refusal(() => example(number.min(Joi.ref('low')))).message).toContain('points outside the schema');
    expect(refusal(() => example(number.min(Joi.ref('$low')))).message).toContain('preferences: { context }');
    expect(refusal(() => example({ a: Joi.link('#nope').required() })).message).toContain('#nope');
  });
});

describe('size limits', () => {
  it.each([
    ['length', string.min(11), { length: 10 }],
    ['length', binary.min(11), { length: 10 }],
    ['items', array.min(11), { items: 10 }],
    ['items', object.min(11), { items: 10 }],
    ['nodes', array.items(array.length(10)).length(10), { nodes: 50 }],
    ['depth', object.keys({ a: object.keys({ b: object.required() }).required() }), { depth: 2 }],
  ])('%s is refused past its limit and can be raised', (name, schema, limits) => {
    const error = refusal(() => example(schema, { limits }));
    expect(error.kind).toBe('limit');
    expect(error.message).toContain(`limits.${name}`);
    expect(examples(schema, { limits: { [name]: 1000 } }, 1)).toHaveLength(1);
  });

  it('count nested sizes before anything is made', () => {
    expect(refusal(() => example(array.items(array.min(1e5)).min(1e5))).kind).toBe('limit');
    expect(refusal(() => example(array.items(string.min(1e6)).min(1e6))).kind).toBe('limit');
  });

  it('leave room for large values', () => {
    expect(examples(string.length(2e6), {}, 1)[0]).toHaveLength(2e6);
    expect(examples(string.pattern(/^[a-f]+(-\d+)*$/).length(3e5), {}, 1)[0]).toHaveLength(3e5);
    expect(new Set(example(array.items(number.integer()).unique().length(1e5))).size).toBe(1e5);
  });
});
