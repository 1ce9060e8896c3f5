import { expect, test } from '@jest/globals';
import { asyncFixture, listOf, matchers, useFixtures, withFixtures } from '@joinery/jest-matchers';
import Joi from 'joi';

const schema = Joi.object<{ name: string }>({ name: Joi.string() });

expect.extend(matchers);
expect({}).toMatchSchema(schema, { convert: false });
expect(schema).not.toBeSchema();
expect(Promise.resolve({})).resolves.toMatchSchema(schema);
expect([]).toEqual([expect.toMatchSchema(schema), expect.not.toMatchSchema(schema)]);
// @ts-expect-error The schema is missing.
expect({}).toMatchSchema();
// @ts-expect-error Joi has no such preference.
expect({}).toMatchSchema(schema, { strict: true });

const fixtures = useFixtures({ team: listOf(schema, 2), port: asyncFixture(async () => 80) });
fixtures.team satisfies { name: string }[];
fixtures.port satisfies number;
// @ts-expect-error A name is a string.
fixtures.build(schema, { name: 1 });

test(
  'typed',
  withFixtures({ user: schema }, ({ user }) => {
    user.name satisfies string;
    // @ts-expect-error A user has no age.
    user.age;
  }),
);
