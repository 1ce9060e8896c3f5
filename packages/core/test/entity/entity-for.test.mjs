import { entityFor } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it, vi } from 'vitest';

const { string, number, date, array, object, boolean, any, alternatives } = Joi.types();
const plain = (entity) => ({ ...entity });
const User = entityFor(
  object.keys({
    name: string.trim().required(),
    age: number.min(18),
    role: string.default('user'),
    nick: string.optional(),
    address: { city: string, zip: number },
    tags: array.items(string),
  }),
);
const skeleton = { name: null, age: 0, role: 'user', address: { city: null, zip: 0 }, tags: [] };

describe('entityFor', () => {
  it('needs an object schema', () => {
    expect(() => entityFor()).toThrow('You must provide a Joi schema');
    for (const schema of [string, array, Joi.function()]) {
      expect(() => entityFor(schema)).toThrow('Joi schema must describe an object for constructor functions');
    }
  });

  it('makes a named class that can be extended', () => {
    class Admin extends User {}
    expect(new Admin({ name: 'A' }).validate().errors.map((error) => error.path)).toContainEqual(['age']);
    expect(User.name).toBe('Constructor');
    expect(entityFor({}, { config: { constructorName: 'Thing' } }).name).toBe('Thing');
  });

  it('has a schema that is read-only and not enumerable', () => {
    const user = new User();
    expect(user.schema).toBe(User.schema);
    expect(() => Object.assign(user, { schema: 1 })).toThrow(TypeError);
    expect(() => Object.assign(User, { schema: 1 })).toThrow(TypeError);
    expect([...Object.keys(User), ...Object.keys(user)]).not.toContain('schema');
  });
});

describe('the skeleton', () => {
  it('has a blank for each type', () => {
    const Thing = entityFor(
      object
        .keys({
          on: boolean,
          day: date,
          either: alternatives.try(number, string),
          decided: alternatives.conditional('on', { is: true, then: array, otherwise: number }),
          zero: string.default(''),
          made: number.default(() => 7),
          gone: any.forbidden(),
          hidden: any.strip(),
          next: Joi.link('#thing'),
        })
        .id('thing'),
    );
    expect(plain(new Thing())).toEqual({ on: false, day: null, either: 0, decided: [], zero: '', made: 7, next: null });
  });

  it('follows flags, bare or under config, over those of the class', () => {
    expect(plain(new User())).toEqual(skeleton);
    expect(new User(null, { includeOptional: true }).nick).toBeNull();
    expect(new User({}, { config: { ignoreDefaults: true } }).role).toBeNull();
    const Bare = entityFor(User.schema, { config: { ignoreDefaults: true } });
    expect(new Bare(null, { ignoreDefaults: false }).role).toBe('user');
    expect(() => new User(null, { strictInpt: true })).toThrow('did you mean "strictInput"');
  });
});

describe('input', () => {
  const bad = { name: ' A ', age: 3, extra: 1, address: { city: 5, zip: '12' }, tags: ['a', 1, 'b'] };

  it('is converted and merged deeply, and keeps what is invalid', () => {
    expect(plain(new User({ address: { zip: '12' } }))).toEqual({ ...skeleton, address: { city: null, zip: 12 } });
    expect(plain(new User(bad))).toEqual({ ...bad, name: 'A', role: 'user', address: { city: 5, zip: 12 } });
  });

  it('loses what fails under strictInput, also behind error()', () => {
    expect(plain(new User(bad, { strictInput: true }))).toEqual({
      ...skeleton,
      name: 'A',
      address: { city: null, zip: 12 },
      tags: ['a', 'b'],
    });
    const Masked = entityFor({ a: number.error(new Error('no')), b: number }, { config: { strictInput: true } });
    expect(plain(new Masked({ a: 'x', b: 1 }))).toEqual({ a: 0, b: 1 });
  });

  it('throws with every detail under validateInput', () => {
    expect(() => new User(bad, { validateInput: true })).toThrow(/"age".*"address.city".*"tags\[1\]".*"extra"/);
  });

  it('is never changed or shared', () => {
    const input = Object.freeze({ name: ' A ', tags: Object.freeze(['a']), extra: { when: new Date(0) } });
    const user = new User(input);
    user.tags.push('b');
    user.extra.when.setTime(1);
    expect(input).toEqual({ name: ' A ', tags: ['a'], extra: { when: new Date(0) } });
  });

  it('cannot pollute a prototype or hide a method', () => {
    const hostile =
      '{"__proto__":{"x":1},"constructor":{"prototype":{"x":1}},"schema":1,"validate":1,"example":1,"address":{"__proto__":{"x":1}}}';
    const user = new User(JSON.parse(hostile));
    expect([{}.x, user.x, user.address.x, new User().x]).toEqual([undefined, undefined, undefined, undefined]);
    expect(user).toBeInstanceOf(User);
    expect(user.schema).toBe(User.schema);
    expect(user.validate().errors.map((error) => error.path.join())).toContain('validate');
  });

  it('may use a member’s name where the schema declares it', () => {
    const Doc = entityFor({ example: string, schema: string });
    expect(Doc.validate(new Doc({ example: 'a', schema: 'b' }))).toEqual({
      success: true,
      errors: null,
      value: { example: 'a', schema: 'b' },
    });
  });
});

describe('validate and example', () => {
  it('report through the result and the callback', () => {
    const callback = vi.fn();
    const result = User.validate({ name: 'A' }, callback);
    expect(result).toEqual({ success: true, errors: null, value: { name: 'A', role: 'user' } });
    const { errors } = new User().validate(callback);
    expect(errors).toHaveLength(3);
    expect(callback.mock.calls).toEqual([
      [null, result],
      [errors, null],
    ]);
    expect(User.validate({ name: 'A', x: 1 }, null, { allowUnknown: true }).success).toBe(true);
  });

  it('give new values and leave the instance alone', () => {
    const user = new User();
    expect(User.validate(user.example()).success).toBe(true);
    expect(User.example({ includeOptional: true })).toHaveProperty('nick');
    expect(plain(user)).toEqual(skeleton);
  });

  it('give a repeatable series under a seed on the class', () => {
    const [A, B] = [1, 1].map((seed) => entityFor(User.schema, { seed }));
    const first = A.example();
    expect(A.example()).not.toEqual(first);
    expect(B.example()).toEqual(first);
  });
});
