import { ALWAYS, allOf, anyOf, NEVER } from '@joinery/core/adapter/seeding';
import Joi from 'joi';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { column, distinct, failure, memory } from './memory.mjs';
import { between, date, entry, id, idOrNull, text } from './schemas.mjs';

const number = Joi.number().required();
const DAY = 86_400_000;
const [Y2K, Y2K1] = [Date.UTC(2000, 0), Date.UTC(2001, 0)];
const isOf2000 = (value) => new Date(value).getUTCFullYear() === 2000;

/** The database checks nothing here, so the rows show what the narrowing alone gives. */
async function drawn(keys, table, options) {
  const db = memory({ t: table });
  await db.seed({ t: entry(40, keys, options) });
  for (const { id: _, ...row } of db.rows('t')) Joi.assert(row, Joi.object(keys));
  expect(db.times('bad value')).toBe(0);
  return db.rows('t');
}

describe('a column', () => {
  it.each([
    ['lengths', text, { minLength: 2, maxLength: 3 }, (v) => v.length === 2 || v.length === 3],
    ['a range', number, { type: 'number', min: -7, max: -5 }, (v) => v >= -7 && v <= -5],
    ['a step', number, { type: 'number', step: 5 }, (v) => v % 5 === 0],
    ['digits', number, { type: 'number', digits: 6 }, (v) => Number(v.toPrecision(6)) === v],
    ['digits, far from zero', number.min(1e9), { type: 'number', digits: 6 }, (v) => Number(v.toPrecision(6)) === v],
    [
      'digits, near zero',
      number.min(0).max(0.01),
      { type: 'number', digits: 3 },
      (v) => Number(v.toPrecision(3)) === v,
    ],
    [
      'whole days of a year',
      date,
      { type: 'date', min: Y2K, max: Y2K1 - 1, step: DAY },
      (v) => isOf2000(v) && v % DAY === 0,
    ],
    [
      'dates as text',
      text,
      { type: 'date', min: Y2K, max: Y2K1 - 1, step: DAY },
      (v) => isOf2000(v) && new Date(v) % DAY === 0,
    ],
    ['no UUID, beside the schema’s pattern', text.pattern(/^x$/), { uuid: true }, (v) => v === 'x'],
    ['a date, beside the schema’s pattern', text.pattern(/^2001-01-01$/), { type: 'date' }, (v) => v === '2001-01-01'],
    ['few bytes', Joi.binary().required(), { maxLength: 2 }, (v) => v.length <= 2],
    ['a length, for a list as text', Joi.array().items(id).min(3).required(), { maxLength: 2 }, (v) => v.length >= 3],
    ['no listed value that is too long', text.max(2).allow('long'), { fits: (v) => v !== 'long' }, (v) => v !== 'long'],
    ['values', text.max(3), { values: ['a', 'b', 'long'] }, (v) => v === 'a' || v === 'b'],
    ['UUIDs', text, { uuid: true }, (v) => /^[\da-f-]{36}$/.test(v)],
    ['ObjectIds', text, { hexId: true }, (v) => /^[\da-f]{24}$/.test(v)],
    ['ObjectIds, for any value', Joi.any().required(), { hexId: true }, (v) => /^[\da-f]{24}$/.test(v)],
    [
      'ObjectIds in a list',
      Joi.array().items(text).required(),
      { hexId: true },
      (v) => v.every((one) => one.length === 24),
    ],
    ['a shape', text, { shape: /^\(\d,\d\)$/ }, (v) => /^\(\d,\d\)$/.test(v)],
    ['no shape, beside the schema’s', text.pattern(/^x$/), { shape: /^y$/ }, (v) => v === 'x'],
    ['a sample', text, { sample: () => 'POINT(1 2)' }, (v) => v === 'POINT(1 2)'],
    ['a sample, for any value', Joi.any().required(), { sample: () => 'POINT(1 2)' }, (v) => v === 'POINT(1 2)'],
    ['a type, for any value', Joi.any().required(), { type: 'number', min: 1, max: 2 }, (v) => v >= 1 && v <= 2],
    [
      'a type, for alternatives',
      Joi.alternatives(text, number).required(),
      { type: 'string', maxLength: 2 },
      (v) => typeof v === 'number' || v.length <= 2,
    ],
    [
      'limits for alternatives',
      Joi.alternatives(text.alphanum(), text.hex()).required(),
      { maxLength: 2 },
      (v) => v.length <= 2,
    ],
    ['a value', Joi.string().allow(null), { required: true }, (v) => typeof v === 'string'],
    ['no empty text', text.allow(''), { fits: (v) => v !== '' }, (v) => v !== ''],
    ['only some listed values', text.valid('a', 'long'), { fits: (v) => v === 'a' }, (v) => v === 'a'],
    ['no example', text.example('too long'), { maxLength: 3, fits: (v) => v.length <= 3 }, (v) => v.length <= 3],
    [
      'no default',
      Joi.string().default('too long'),
      { maxLength: 3, fits: (v) => v.length <= 3 },
      (v) => v.length <= 3,
    ],
    [
      'fields',
      Joi.object({ a: text }).required(),
      { fields: new Map([['a', { maxLength: 1, fits: () => true }]]) },
      (v) => v.a.length === 1,
    ],
    [
      'items',
      Joi.array().items(text).min(3).required(),
      { maxLength: 1, items: { maxLength: 1, fits: () => true } },
      (v) => v.join('').length === v.length,
    ],
  ])('that takes %s gets nothing else', async (_, schema, limits, holds) => {
    const rows = await drawn({ v: schema }, { limits: { v: limits } });
    expect(column(rows, 'v').filter((value) => !holds(value))).toEqual([]);
  });

  it('limits a key that depends on another', async () => {
    const v = Joi.when('n', { is: 1, then: Joi.string().alphanum(), otherwise: Joi.string().hex() });
    const rows = await drawn(
      { n: between(1, 2), v },
      { limits: { v: { required: true, type: 'string', maxLength: 2 } } },
    );
    expect(rows.filter((row) => !(row.v.length <= 2))).toEqual([]);
  });

  it('that is required inside an object makes the object so', async () => {
    const keys = { v: Joi.object({ a: Joi.string() }).allow(null) };
    const limits = { v: { fields: new Map([['a', { required: true, fits: () => true }]]) } };
    expect((await drawn(keys, { limits }, { chance: { unflagged: 0 } })).filter(({ v }) => !v?.a)).toEqual([]);
  });

  it('redraws a value that only it can judge, but not an override', async () => {
    const db = memory({ t: { limits: { n: { fits: (n) => n % 3 === 0 } } } });
    await db.seed({ t: entry(20, { n: between(1, 99) }) });
    expect(db.rows('t').filter(({ n }) => n % 3)).toEqual([]);
    db.log = [];
    expect(await failure(db.seed({ t: entry(1, { n: id }, { overrides: { n: 1 } }) }))).toMatchObject({
      rule: 'n',
      record: 0,
    });
    expect(db.times('bad value')).toBe(1);
  });

  it('is named where it leaves the schema no value', async () => {
    const db = memory({ t: { limits: { v: { maxLength: 2 } } } });
    await expect(db.seed({ t: entry(1, { v: text.min(5) }) })).rejects.toThrow('under the limits of its column too');
  });
});

describe('a check', () => {
  const compared = (rule, limit, type = 'number') => ({ is: 'compared', type, rule, limit });
  const checked = (rule, more) => ({ checks: { rule, mayRefuse: false }, limits: { v: {}, w: {} }, ...more });
  const CASES = [
    ['present', Joi.string().allow(null), { is: 'present' }, (v) => typeof v === 'string'],
    ['null', text.allow(null), { is: 'null' }, (v) => v === null],
    ['absent', Joi.string(), { is: 'absent' }, (v) => v === undefined],
    ['among some values', text.max(3), { is: 'among', values: ['a', 5, 'long'] }, (v) => v === 'a' || v === '5'],
    ['true, as a number', Joi.boolean().required(), { is: 'among', values: [1] }, (v) => v],
    ['not false', Joi.boolean().required(), { is: 'notAmong', values: [false] }, (v) => v],
    ['not among some values', between(1, 3), { is: 'notAmong', values: [1, 3] }, (v) => v === 2],
    ['greater', between(1, 4), compared('greater', 3), (v) => v === 4],
    ['less, and listed', id.valid(1, 2, 3), compared('less', 2), (v) => v === 1],
    ['before a date', date.max('now'), compared('max', Y2K, 'date'), (v) => v <= Y2K],
    ['a listed date', date.valid(new Date(0), new Date(Y2K1)), compared('max', Y2K, 'date'), (v) => v <= Y2K],
    ['short', text, { is: 'sized', rule: 'less', limit: 3 }, (v) => v.length < 3],
    ['short, and listed', text.valid('ab', 'abc'), { is: 'sized', rule: 'less', limit: 3 }, (v) => v === 'ab'],
    ['a long list', Joi.array().items(id).required(), { is: 'sized', rule: 'min', limit: 9 }, (v) => v.length >= 9],
    ['a multiple', id, { is: 'multiple', step: 7 }, (v) => v % 7 === 0],
    ['a multiple, and listed', id.valid(7, 8), { is: 'multiple', step: 7 }, (v) => v === 7],
    ['matching', text, { is: 'matching', regex: /^\d+$/, invert: false }, (v) => /^\d+$/.test(v)],
    ['not matching', text.valid('a', '1'), { is: 'matching', regex: /\d/, invert: true }, (v) => v === 'a'],
    ['matching, with a lookahead', text, { is: 'matching', regex: /^(?!a)[ab]$/, invert: false }, (v) => v === 'b'],
    ['upper case', text, { is: 'cased', casing: 'upper' }, (v) => v === v.toUpperCase()],
    ['lower case, and listed', text.valid('a', 'A'), { is: 'cased', casing: 'lower' }, (v) => v === 'a'],
    [
      'of a type',
      Joi.alternatives(text, id).required(),
      { is: 'typed', types: ['number'] },
      (v) => typeof v === 'number',
    ],
    ['an object with a key', Joi.object().required(), { is: 'having', name: 'a', value: 1 }, (v) => v.a === 1],
    [
      'positive in each item',
      Joi.array().items(between(-5, 1)).required(),
      { ...compared('min', 1), ofItems: true },
      (v) => v.every((one) => one === 1),
    ],
  ];

  it.each(CASES)('that a value be %s holds', async (_, schema, test, holds) => {
    const rows = await drawn({ v: schema }, checked({ key: 'v', ...test }));
    expect(column(rows, 'v').filter((value) => !holds(value))).toEqual([]);
  });

  it.each([
    [{ is: 'same', other: 'v' }, ({ v, w }) => v === w],
    [{ is: 'tied', type: 'number', rule: 'greater', others: ['v'], limit: ([v]) => v * 2 }, ({ v, w }) => w > v * 2],
  ])('between two keys holds: case %#', async (test, holds) => {
    const rows = await drawn({ v: between(1, 40), w: between(1, 99) }, checked({ key: 'w', ...test }));
    expect(rows.filter((row) => !holds(row))).toEqual([]);
  });

  it('between several keys moves an added key after those that it follows', async () => {
    const rule = { key: 'v', is: 'tied', type: 'number', rule: 'min', others: ['a', 'b'], limit: ([a, b]) => a + b };
    const db = memory({ t: checked(rule, { addedKeys: ['v', 'a', 'b'], schemaOf: () => between(1, 40).max(99) }) });
    await db.seed({ t: entry(20, {}, { overrides: { a: 30, b: 40 } }) });
    expect(db.rows('t').filter(({ v }) => v < 70)).toEqual([]);
  });

  it('between two dates sets no limit while one is empty', async () => {
    const rule = { key: 'w', is: 'tied', type: 'date', rule: 'max', others: ['v'], limit: ([v]) => v - DAY };
    const keys = { v: date.allow(null), w: date };
    expect((await drawn(keys, checked(rule))).filter(({ v, w }) => v && w > v - DAY)).toEqual([]);
    expect((await drawn(keys, checked(rule), { overrides: { v: null } })).some(({ w }) => w > Y2K)).toBe(true);
  });

  const kind = (value, is) =>
    allOf([
      { key: 'v', is: 'among', values: [value] },
      { key: 'w', is },
    ]);
  const either = checked(anyOf([kind('a', 'null'), kind('b', 'present'), kind('too long', 'present')]));
  const keys = { v: text.max(1), w: idOrNull };
  const kinds = (rows) => new Set(rows.map(({ v, w }) => `${v} ${w === null}`));

  it('with a choice takes each branch that the schema allows', async () => {
    expect(kinds(await drawn(keys, either))).toEqual(new Set(['a true', 'b false']));
  });

  it('with a choice takes the branch that an override is in', async () => {
    expect(kinds(await drawn(keys, either, { overrides: { v: 'a' } }))).toEqual(new Set(['a true']));
  });

  it('with several choices takes branches that go together', async () => {
    const is = (key, value) => ({ key, is: 'among', values: [value] });
    const pairs = anyOf([1, 2, 3].map((n) => allOf([is('v', n), is('w', n)])));
    const rule = allOf([anyOf([is('v', 1), is('v', 3)]), anyOf([{ key: 'w', is: 'present' }, is('v', 9)]), pairs]);
    const rows = await drawn({ v: between(1, 3), w: between(1, 3) }, checked(rule));
    expect(new Set(rows.map(({ v, w }) => `${v} ${w}`))).toEqual(new Set(['1 1', '3 3']));
  });

  it('with a choice goes before a unique value', async () => {
    const rows = await drawn(keys, { ...either, unique: ['w'] });
    expect(kinds(rows)).toEqual(new Set(['a true', 'b false']));
  });

  it('that the schema cannot pass is left to the database, and the others hold', async () => {
    const rule = allOf([
      { key: 'v', ...compared('min', 10) },
      { key: 'w', ...compared('min', 9) },
    ]);
    expect(distinct(await drawn({ v: between(1, 9), w: between(1, 9) }, checked(rule)), 'w')).toBe(1);
  });

  it.each([
    ['greater', false],
    ['less', false],
    ['greater', true],
  ])('that a date be %s than now gives the same rows on any day: case %#', async (rule, isChoice) => {
    onTestFinished(() => vi.useRealTimers());
    function on(day) {
      vi.useFakeTimers({ toFake: ['Date'], now: day });
      const test = { key: 'v', ...compared(rule, day, 'date'), limitAt: (now) => now };
      return drawn({ v: date, w: idOrNull }, checked(isChoice ? anyOf([test, { key: 'w', is: 'null' }]) : test));
    }
    expect(await on(Date.UTC(2027, 0))).toEqual(await on(Date.UTC(2027, 5)));
  });
});

describe('rules', () => {
  const [positive, empty, other] = [
    { key: 'a', is: 'multiple', step: 2 },
    { key: 'a', is: 'null' },
    { key: 'b', is: 'null' },
  ];
  it.each([
    [allOf([]), ALWAYS],
    [allOf([positive, NEVER]), NEVER],
    [allOf([allOf([positive, other]), empty]), { all: [positive, other, empty] }],
    [anyOf([]), NEVER],
    [anyOf([positive, ALWAYS]), ALWAYS],
    [anyOf([empty, positive]), positive],
    [anyOf([other, positive]), { any: [other, positive] }],
    [anyOf([empty, { key: 'a', is: 'present' }]), { any: [empty, { key: 'a', is: 'present' }] }],
    [anyOf([empty, allOf([positive, other])]), { any: [empty, { all: [positive, other] }] }],
  ])('are simplified: case %#', (rule, expected) => {
    expect(rule).toEqual(expected);
  });
});
