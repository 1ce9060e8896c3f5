module.exports = ({ test, testWith, beforeAll, afterAll, expect, Joi, api, connect, seedSql }) => {
  const knex = connect({ client: 'better-sqlite3', connection: { filename: ':memory:' }, useNullAsDefault: true });
  const schema = Joi.object({ name: Joi.string().required() });
  const spec = { users: api.asyncFixture(({ seed }) => seedSql(knex, 'users', schema, 3, { seed, returning: true })) };

  beforeAll(async () => {
    await knex.raw('create table users (id integer primary key, name text not null)');
    await knex('users').insert({ name: 'kept' });
  });
  afterAll(() => knex.destroy());

  testWith(spec)('has seeded rows', async ({ users }) => {
    expect(users.records).toHaveLength(3);
    expect(await knex('users').whereNot({ name: 'kept' })).toEqual(users.records);
  });
  testWith(spec)('fails: with rows', ({ users }) => expect(users.inserted).toBe(0));
  test('has lost just those rows', async () => expect(await knex('users').pluck('name')).toEqual(['kept']));
};
