import { seedTables, type TablePlan } from '@joinery/seed-sql';
import Joi from 'joi';
import type { Knex } from 'knex';
import { expectTypeOf, it } from 'vitest';

declare const knex: Knex;
const user = Joi.object<{ name: string; age: number }>();

it('types a plan by its schemas', async () => {
  const { records, inserted } = await seedTables(
    knex,
    {
      users: {
        schema: user,
        count: 1,
        overrides: { age: ({ index }) => index, team_id: 4 },
        beforeInsert: ({ age }) => ({ age: age + 1 }),
      },
      posts: { schema: { title: Joi.string() }, per: { parent: 'users', min: 1, max: 2 } },
      logs: { count: 1, overrides: { any: ({ index }) => index } },
    },
    { returning: true },
  );
  expectTypeOf(records.users[0]?.age).toEqualTypeOf<number | undefined>();
  expectTypeOf(records.posts.map(({ title }) => title)).toEqualTypeOf<string[]>();
  expectTypeOf(records.users[0]?.id).toBeUnknown();
  expectTypeOf(inserted.logs).toBeNumber();
  // @ts-expect-error: an age is a number
  await seedTables(knex, { users: { schema: user, count: 1, overrides: { age: 'old' } } });
});

it('takes a plan that has a type of its own', async () => {
  const plan: TablePlan<'users'> = { users: { schema: user, count: 1, overrides: { age: 3 } } };
  expectTypeOf((await seedTables(knex, plan)).inserted.users).toBeNumber();
  expectTypeOf((await seedTables<'users'>(knex, plan)).inserted.users).toBeNumber();
  await seedTables(knex, plan as TablePlan);
});
