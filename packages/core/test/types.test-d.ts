import {
  boundaryExamples,
  entityFor,
  example,
  type Factory,
  factory,
  invalidExamples,
  withExamples,
} from '@joinery/core';
import { arbitrary } from '@joinery/core/fast-check';
import type { Arbitrary } from 'fast-check';
import Joi from 'joi';
import { expectTypeOf, it } from 'vitest';

interface User {
  name: string;
  born: Date;
  address?: { city: string; zip: number };
  lines: { sku: string; n: number }[];
}
const schema = Joi.object<User>();

it('example returns the schema’s type, or the one given', () => {
  expectTypeOf(example(schema)).toEqualTypeOf<User>();
  expectTypeOf(example(Joi.string())).toEqualTypeOf<string>();
  expectTypeOf(example<User>({ name: Joi.string() })).toEqualTypeOf<User>();
  expectTypeOf(example<User>(Joi.object())).toEqualTypeOf<User>();
  expectTypeOf(example({ name: Joi.string() })).toBeUnknown();
});

it('entities are typed by the schema', () => {
  const Entity = entityFor(schema);
  const user = new Entity({ address: { city: 'Oslo' } });
  expectTypeOf(user).toExtend<User>();
  expectTypeOf(user.example()).toEqualTypeOf<User>();
  expectTypeOf(Entity.validate({}).value).toEqualTypeOf<User>();
  class Admin extends Entity {}
  expectTypeOf(new Admin().name).toBeString();
  // @ts-expect-error: a name is a string
  new Entity({ name: 1 });
  expectTypeOf(new (entityFor({ a: Joi.any() }))({ a: 1 }).validate().success).toBeBoolean();
});

it('overrides are typed from the value', () => {
  const users = factory(schema, { traits: { local: { address: { city: 'Oslo' } } } });
  expectTypeOf(users).toEqualTypeOf<Factory<User>>();
  users.build({ born: new Date(), address: undefined, lines: [{ n: ({ index }) => index }] });
  users.build({ name: ({ parent }) => parent.born.toISOString(), lines: { 2: { sku: 'a' } } });
  // @ts-expect-error: there is no such key
  users.build({ nmae: 'a' });
  // @ts-expect-error: a zip is a number
  users.build({ address: { zip: 'a' } });
  // @ts-expect-error: a name is a string
  example(schema, { overrides: { name: () => 1 } });
  factory(Joi.object()).build({ anything: ({ index }) => index, nested: { n: ({ random }) => random() } });
});

it('types the cases from the schema', () => {
  expectTypeOf(boundaryExamples(schema).map(({ value }) => value)).toEqualTypeOf<User[]>();
  expectTypeOf(invalidExamples(schema).map(({ value }) => value)).toEqualTypeOf<unknown[]>();
  expectTypeOf(arbitrary(schema)).toEqualTypeOf<Arbitrary<User>>();
  expectTypeOf(withExamples(schema)).toEqualTypeOf<Joi.ObjectSchema<User>>();
});
