import {
  boundaryExamples,
  entityFor,
  example,
  type Factory,
  factory,
  invalidExamples,
  type SchemaLike,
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
  const wider: User = example({ name: Joi.string() });
  const generic = <T>(given: SchemaLike<T>): T[] => [example(given), example<T>(given), factory<T>(given).build()];
  const inferred = <T>(given: SchemaLike<T>) => [example(given), factory(given).build()];
  expectTypeOf(inferred(schema)).toEqualTypeOf<User[]>();
  expectTypeOf(generic(schema)).toEqualTypeOf<(typeof wider)[]>();
});

it('a plain object of schemas gives its type', () => {
  const keys = {
    name: Joi.string().allow(null),
    born: Joi.date(),
    home: { zip: Joi.number() },
    owner: factory(schema),
  };
  type Plain = { name: string; born: Date; home: { zip: number }; owner: User };
  const value = example(keys);
  expectTypeOf(value).toEqualTypeOf<Plain>();
  const built = factory(keys).build({ name: null, born: '2020-01-01', owner: { name: 'Ann' } });
  expectTypeOf(built).toEqualTypeOf<Plain>();
  factory(keys, { allowInvalid: true, overrides: { home: 5 } }).build({ other: 1 });
  // @ts-expect-error: a zip is a number
  factory(keys).build({ home: { zip: 'a' } });
  // @ts-expect-error: a name is a string
  example(keys, { overrides: { name: 1 } });
  // @ts-expect-error: there is no such key
  factory(keys, { unique: ['nmae'] });
});

it('checks traits and unique paths', () => {
  const users = factory(schema, { traits: { local: {} }, unique: ['name', ['address.city', 'lines.sku']] });
  const [name, paths]: [string, string[]] = ['local', []];
  const general: Factory<User> = users.with('local', name);
  factory(schema, { unique: paths, overrides: general.build() });
  // @ts-expect-error: there is no such trait
  users.with('lcoal');
  // @ts-expect-error: there is no such key
  factory(schema, { unique: ['address.town'] });
});

it('types what is saved, associations and invalid overrides', async () => {
  const users = factory(schema, { onCreate: async (user) => ({ ...user, id: 1 }) });
  expectTypeOf((await users.create()).id).toBeNumber();
  expectTypeOf(await factory(schema, { onCreate: () => {} }).createList(2)).toEqualTypeOf<User[]>();
  const posts = factory(Joi.object<{ author: User; authorId: number; title: string }>());
  posts.build({ author: users, authorId: users.ref('id'), title: users.ref('name') });
  posts.build({ title: 5 }, { allowInvalid: true });
  // @ts-expect-error: a title is a string
  posts.build({ title: 5 }, { transient: {} });
  // @ts-expect-error: an id is no title
  posts.build({ title: users.ref('id') });
  // @ts-expect-error: there is no such key
  users.ref('nmae');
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
  expectTypeOf(users).toExtend<Factory<User>>();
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
