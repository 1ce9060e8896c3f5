import { entityFor, factory, GenerationError, invalidExamples } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { distinct } from '../helpers.mjs';
import workloads from '../schemas/workloads.cjs';

const { string, number, date, object, array, alternatives, any } = Joi.types();
const int = number.integer();
const { user, booking } = workloads(Joi);

/** The cases of a schema, each confirmed by Joi, as "path type". */
function confirmed(schema, preferences, { alone = true } = {}) {
  const cases = invalidExamples(schema, { preferences });
  for (const { value, path, type } of cases) {
    const { details } = schema.validate(value, { ...preferences, abortEarly: false }).error;
    expect(alone ? details : details.slice(0, 1)).toMatchObject([{ path, type }]);
  }
  return cases.map(({ path, type }) => `${path.join('.')} ${type}`.trim());
}

const valueFor = (schema, type) => invalidExamples(schema).find((one) => one.type === type).value;

describe('invalidExamples', () => {
  it('lists every rule of a key, in the order of the schema', () => {
    expect(confirmed(user).filter((one) => /^(age|role)/.test(one))).toEqual([
      ...['any.required', 'number.base', 'number.integer', 'number.min', 'number.max'].map((type) => `age ${type}`),
      ...['role any.required', 'role any.only'],
    ]);
    expect(invalidExamples(user).missed).toEqual([]);
  });

  it.each([
    [int.min(18), 'number.min', 17],
    [number.greater(0), 'number.greater', 0],
    [number.precision(1).max(5), 'number.max', 5.1],
    [int.multiple(5).max(22), 'number.max', 25],
    [date.min('2020-01-01'), 'date.min', new Date('2019-12-31T23:59:59.999Z')],
    [date.iso().less('2020-01-01'), 'date.less', '2020-01-01T00:00:00.000Z'],
    [string.hex().max(4), 'string.max', expect.stringMatching(/^[\da-f]{5}$/i)],
    [string.pattern(/^ORD-\d{8}$/), 'string.pattern.base', expect.stringMatching(/^ORD-\d{7}\D$/)],
  ])('goes just past the rule: %#', (schema, type, value) => {
    expect(valueFor(schema, type)).toEqual(value);
  });

  it('tries the lengths in a pattern, the options of a format and the ends of a port', () => {
    const valuesOf = (schema) => invalidExamples(schema).map(({ value }) => value);
    expect(valuesOf(string.pattern(/^a{3}$/))).toEqual(expect.arrayContaining(['aa', 'aaaa']));
    expect(valuesOf(string.uri({ scheme: 'https' }))).toContainEqual(expect.stringMatching(/^http:/));
    expect(valuesOf(number.port())).toEqual(expect.arrayContaining([-1, 65_536]));
  });

  it.each([
    ['xor', object.keys({ a: int, b: int }).xor('a', 'b'), ['object.missing', 'object.xor']],
    ['and, nand', object.keys({ a: int, b: int, c: int }).and('a', 'b').nand('a', 'c'), ['object.and', 'object.nand']],
    [
      'with, without',
      object.keys({ a: int, b: int, c: int }).with('a', 'b').without('b', 'c'),
      ['object.with', 'object.without'],
    ],
    ['a rename', object.keys({ a: int }).rename('b', 'a'), ['object.rename.override']],
    ['an assertion', object.keys({ a: int, b: int }).assert('.a', int.min(5)), ['object.assert']],
    ['unique', array.items({ id: int.required() }).unique('id').max(9), ['array.unique', 'array.max']],
    ['has', array.items(int).has(int.min(5)), ['array.hasUnknown']],
    ['a forbidden item', array.items(int, int.valid(4).forbidden()), ['array.excludes']],
    ['ordered', array.ordered(int.required(), string), ['array.orderedLength', 'array.includesRequiredUnknowns']],
    ['exclusions', string.invalid('root').insensitive(), ['any.invalid']],
    ['one of', alternatives.try(int.max(5), int.min(3)).match('one'), ['alternatives.one', 'alternatives.any']],
    ['now', date.max('now'), ['date.max']],
    ['a custom rule', number.custom((n, helpers) => (n % 2 === 1 ? helpers.error('any.invalid') : n)), ['any.invalid']],
    ['a shared schema', object.keys({ a: Joi.link('#n') }).shared(int.max(3).id('n')), ['number.max']],
  ])('breaks %s', (_, schema, types) => {
    expect(distinct(confirmed(schema), (one) => one.split(' ').at(-1))).toEqual(expect.arrayContaining(types));
  });

  it('goes into every branch, and says which', () => {
    confirmed(booking, {}, { alone: false });
    expect(invalidExamples(booking).map(({ reason }) => reason)).toEqual(
      expect.arrayContaining([
        "card is missing (when method is 'card')",
        "card is there though forbidden (when method is 'paypal')",
        "paypal breaks email() (when method is 'paypal')",
        'to is too low for greater ref:from',
      ]),
    );
    const cases = Array.from({ length: 40 }, (_, is) => ({ is, then: int.max(100 + is) }));
    const wide = object.keys({ kind: int.required(), size: any.when('kind', { switch: cases }) });
    expect(confirmed(wide, {}, { alone: false }).filter((one) => one === 'size number.max')).toHaveLength(40);
  });

  it('keeps the keys that depend on the broken one valid', () => {
    const value = valueFor(booking, 'string.min');
    expect(value.again).toBe(value.password);
  });

  it('follows the preferences, so that nothing is valid through conversion', () => {
    const schema = object.keys({ n: int, name: string.lowercase() });
    expect(confirmed(schema)).not.toContain('name string.lowercase');
    expect(confirmed(schema, { convert: false })).toContain('name string.lowercase');
    expect(confirmed(schema, { stripUnknown: true })).not.toContain('unknownKey object.unknown');
    expect(confirmed(schema, { presence: 'required' })).toContain('n any.required');
    expect(confirmed(int.min(Joi.ref('$floor')), { context: { floor: 7 } })).toContain('number.min');
  });

  it('sees behind error()', () => {
    const schema = object.keys({ n: int.max(3).error(new Error('No')) });
    expect(schema.validate(valueFor(schema, 'number.max')).error.message).toBe('No');
  });

  it('lists the rules that it cannot break', () => {
    const schema = object.keys({
      a: string.custom((text) => text),
      b: int.when('$never', { is: true, then: int.max(1) }),
    });
    expect(invalidExamples(schema).missed).toMatchObject([
      { path: ['b'], reason: expect.stringContaining('never') },
      { path: ['a'], type: 'any.custom' },
    ]);
  });

  it('is the same each time, and shares nothing between cases', () => {
    const cases = invalidExamples(booking, { seed: 4 });
    expect(invalidExamples(booking, { seed: 4 })).toEqual(cases);
    expect(distinct(cases, ({ value }) => value.to).length).toBeGreaterThan(cases.length - 5);
    const types = (seed) => invalidExamples(user, { seed }).map(({ reason }) => reason);
    expect(types(1)).toEqual(types(2));
  });

  it('takes overrides, factories and entities', () => {
    const overrides = { firstName: 'Fixed' };
    for (const cases of [invalidExamples(user, { overrides }), invalidExamples(factory(user, { overrides }))]) {
      expect(
        distinct(
          cases.filter(({ path }) => path[0] === 'age'),
          ({ value }) => value.firstName,
        ),
      ).toEqual(['Fixed']);
    }
    expect(invalidExamples(entityFor(user))).toHaveLength(invalidExamples(user).length);
  });

  it('refuses bad input', () => {
    expect(() => invalidExamples()).toThrow('You must provide a Joi schema');
    expect(() => invalidExamples(user, { sede: 1 })).toThrow('did you mean "seed"');
    expect(() => invalidExamples(int.min(5).max(1))).toThrow(GenerationError);
  });
});
