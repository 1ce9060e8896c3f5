// No error or report has the value of a key whose name says that it is secret.
import { inspect } from 'node:util';
import { entityFor, factory } from '@joinery/core';
import { matchers } from '@joinery/core/adapter/matchers';
import Joi from 'joi';
import { expect, it } from 'vitest';

const SECRET = 'open-sesame';
const text = Joi.string();

function errorOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('It did not throw.');
}

const never = (value) => {
  throw new Error(`${JSON.stringify(value)} will not do`);
};

it.each([
  ['a list beside an override', { token: Joi.valid(SECRET) }, { token: 'a-guess' }],
  ['a list among alternatives', { token: Joi.alternatives(Joi.number(), SECRET) }, { token: 'a-guess' }],
  ['a list further in', { credentials: { github: Joi.valid(SECRET) } }, { credentials: { github: 'x' } }],
  ['a list that nothing is left of', { token: Joi.alternatives(SECRET, 'other').match('all').required() }],
  ['an override', { password: text.pattern(/\d/) }, { password: SECRET }],
  ['a number', { pin: Joi.number().custom(never).optional() }, { pin: 735_190 }],
  ['a pattern that spells it out', { token: text.pattern(/^open-sesame$/) }, { token: 'x' }],
  [
    'a pattern that is too long',
    {
      token: text
        .pattern(/^open-sesame$/)
        .max(3)
        .required(),
    },
  ],
  ['a rejected candidate', Joi.object({ token: Joi.valid(SECRET).required() }).custom(never)],
])('a GenerationError does not show %s', (_, schema, overrides) => {
  const error = errorOf(() => factory(schema, { seed: 1 }).build(overrides));
  expect(error.name).toBe('GenerationError');
  expect(inspect(error)).not.toMatch(/sesame|735190/);
});

it('the list of another key is shown', () => {
  const error = errorOf(() => factory({ role: Joi.valid('admin') }).build({ role: 'x' }));
  expect(error.message).toContain('must be [admin]');
});

const login = Joi.object({
  user: text.pattern(/\d/),
  password: text.pattern(/\d/).min(20),
  token: Joi.alternatives(Joi.valid(`${SECRET}-2`), text.pattern(/\d/), text.min(50)),
  more: Joi.object({ deep: Joi.object({ apiKey: text }) }),
});
const input = { user: 'ada', password: SECRET, token: SECRET, more: { deep: { apiKey: SECRET } } };

it("an entity's errors show no secret, and leave the input as it was", () => {
  const Login = entityFor(login);
  const error = errorOf(() => new Login(input, { validateInput: true }));
  expect(Joi.isError(error)).toBe(true);
  expect(error.message).toContain('"password" length must be at least 20');
  expect(inspect([error, error.annotate(), Login.validate(input).errors], { depth: null })).not.toContain('sesame');
  expect(input.password).toBe(SECRET);
});

it.each([
  ['fails', login],
  ['was not meant to pass', Joi.any()],
  ['fails as a whole', Joi.array()],
])('toMatchSchema shows no secret when it %s', (_, schema) => {
  const same = (shown) => shown;
  const utils = { matcherHint: same, RECEIVED_COLOR: same, DIM_COLOR: same };
  const report = matchers.toMatchSchema.call({ utils, promise: '' }, input, schema).message();
  expect(report).toContain("user: 'ada'");
  expect(report).toContain("password: '***'");
  expect(report).not.toContain('sesame');
});

it('a value whose parts all refer to each other is reported', () => {
  const people = Array.from({ length: 15 }, () => ({ password: SECRET }));
  for (const person of people) person.friends = people;
  const { errors } = entityFor({ people: text }).validate({ people });
  expect(errors[0].context.value[0].password).toBe('***');
});

it('the password in an address is in no message, whatever its key is called', () => {
  const [schema, database] = [{ database: text.pattern(/^mysql/) }, `postgres://me:${SECRET}@db/shop`];
  expect(entityFor(schema).validate({ database }).errors[0].message).toContain('postgres://me:***@db/shop');
  expect(errorOf(() => factory(schema, { limits: `postgres://db?password=${SECRET}` })).message).toContain(
    'password=***',
  );
});

it.each(['code', 'key'])('a bare %s is no secret', (name) => {
  const error = errorOf(() => factory({ entry: { [name]: Joi.valid('GONE') } }).build({ entry: { [name]: 'x' } }));
  expect(error.message).toContain('must be [GONE]');
});
