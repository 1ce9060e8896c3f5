// Tests that both runners run. Those named "fails: …" fail on purpose, and suite.mjs reads what is printed for them.
const { runInNewContext } = require('node:vm');

module.exports = ({ test, expect, spy, Joi, core }) => {
  const user = Joi.object({
    name: Joi.string().required(),
    age: Joi.number().min(18),
    tags: Joi.array().items(Joi.string()),
  });
  const free = Joi.string().external(async (name) => {
    if (name === 'taken') throw new Error('that name is in use');
  });

  test('takes schemas, plain objects, factories and entity classes', () => {
    for (const schema of [user, { name: Joi.string() }, core.factory(user), core.entityFor(user)]) {
      expect({ name: 'a' }).toMatchSchema(schema);
      expect({ name: 1 }).not.toMatchSchema(schema);
    }
  });
  test('converts unless told not to, with frozen preferences', () => {
    expect('1').toMatchSchema(Joi.number(), Object.freeze({}));
    expect('1').not.toMatchSchema(Joi.number(), Object.freeze({ convert: false }));
  });
  test('lets undefined match only an optional schema', () => {
    expect(undefined).not.toMatchSchema(user);
    expect(undefined).toMatchSchema(user.optional());
  });
  test('throws for what is no schema, also under .not', () => {
    for (const schema of [undefined, { a: undefined }, [], Joi.string]) {
      expect(() => expect(1).toMatchSchema(schema)).toThrow(/Joi schema/);
      expect(() => expect(1).not.toMatchSchema(schema)).toThrow(/Joi schema/);
    }
  });
  test('matches a Date and a RegExp from another realm', () => {
    const value = runInNewContext('({ at: [new Date(0)], pattern: /a/ })');
    expect(value).toMatchSchema(
      { at: Joi.array().items(Joi.date()), pattern: Joi.object().regex() },
      { convert: false },
    );
  });
  test('awaits external rules', async () => {
    await expect('new').toMatchSchema(free);
    await expect('taken').not.toMatchSchema(free);
    await expect(Promise.resolve('new')).resolves.toMatchSchema(free);
    expect('taken').toMatchSchema(free, { externals: false });
  });
  test('refuses external rules inside another matcher', () => {
    expect(() => expect(['taken']).toEqual([expect.toMatchSchema(free)])).toThrow(/cannot be awaited/);
  });
  test('follows .resolves and .rejects', async () => {
    await expect(Promise.resolve({ name: 'a' })).resolves.toMatchSchema(user);
    await expect(Promise.reject({})).rejects.not.toMatchSchema(user);
  });
  test('works inside other matchers', () => {
    expect([{ name: 'a' }, {}]).toEqual([expect.toMatchSchema(user), expect.not.toMatchSchema(user)]);
    const save = spy();
    save({ name: 'a' });
    expect(save).toHaveBeenCalledWith(expect.toMatchSchema(user));
    expect(save).not.toHaveBeenCalledWith(expect.toMatchSchema(Joi.number()));
  });
  test("has jest-joi's other matchers", () => {
    expect(user).toBeSchema();
    expect({ a: user }).not.toBeSchema();
    expect({ a: user }).toBeSchemaLike();
    expect(undefined).not.toBeSchemaLike();
  });

  test('fails: report', () => expect({ age: 7, tags: ['a', 2] }).toMatchSchema(user));
  test('fails: not', () => expect({ name: 'a' }).not.toMatchSchema(user));
  test('fails: undefined', () => expect(undefined).toMatchSchema(user));
  test('fails: external', () => expect('taken').toMatchSchema(free));
  test('fails: resolves', () => expect(Promise.resolve({})).resolves.toMatchSchema(user));
  test('fails: asymmetric', () => expect({ owner: {} }).toEqual({ owner: expect.toMatchSchema(user) }));
  test('fails: asymmetric not', () =>
    expect({ owner: { name: 'a' } }).toEqual({ owner: expect.not.toMatchSchema(user) }));
  test('fails: huge', () => expect({ name: 'a'.repeat(1e6), tags: Array(5000).fill(1) }).toMatchSchema(user));
  test('fails: circular', () => {
    const value = { name: 'a' };
    value.self = value;
    expect(value).toMatchSchema(user);
  });
};
