// Tests that both runners run. `testWith(spec)` is the runner's own way to give one test its fixtures.
const { appendFileSync } = require('node:fs');

module.exports = ({ file, describe, test, testWith, expect, Joi, core, api }) => {
  const user = Joi.object({ id: Joi.string().guid().required(), age: Joi.number().integer().min(18).required() });
  const record = (name, value) => appendFileSync(process.env.RECORD, `${JSON.stringify([`${file} ${name}`, value])}\n`);

  describe('useFixtures', () => {
    const User = core.entityFor(user);
    const admins = core.factory(user, { overrides: { age: 40 } });
    const fixtures = api.useFixtures({
      user,
      plain: { n: Joi.number().required() },
      admin: admins,
      entity: User,
      team: api.listOf(user, 3),
    });
    let outside;
    try {
      outside = fixtures.user;
    } catch (error) {
      outside = error.message;
    }

    test('cannot be read outside a test', () => expect(outside).toMatch('fixtures.user was read outside a test'));
    test('gives every kind of fixture', () => {
      expect(fixtures.user).toMatchSchema(user);
      expect(typeof fixtures.plain.n).toBe('number');
      expect(fixtures.admin.age).toBe(40);
      expect(fixtures.entity).toBeInstanceOf(User);
      expect(fixtures.team).toMatchSchema(Joi.array().items(user).length(3));
    });
    test('builds more values, all different', () => {
      const all = [fixtures.user, ...fixtures.team, fixtures.build(user), ...fixtures.buildList(user, 2)];
      expect(new Set(all.map(({ id }) => id)).size).toBe(7);
      expect(fixtures.build(user, { age: 21 }).age).toBe(21);
    });
    for (const [i, name] of [...Array(4).fill('seeded twin'), 'seeded other'].entries()) {
      test(name, () => {
        expect(fixtures.user).toMatchSchema(user);
        record(`hook ${i}`, [fixtures.user, fixtures.admin, fixtures.build(user)]);
      });
    }
    test('fails: hook', () => {
      throw new Error(`got ${fixtures.user.id}`);
    });
  });

  describe('one test', () => {
    for (const name of ['a', 'b']) {
      testWith({ user }, 'concurrent')(`seeded concurrent ${name}`, async ({ user: given, build }) => {
        await new Promise((resolve) => setTimeout(resolve));
        expect(given).toMatchSchema(user);
        record(`concurrent ${name}`, [given, build(user)]);
      });
    }
    testWith({ user })("fails: it's (odd) $named", ({ user }) => {
      throw new Error(`got ${user.id}`);
    });
    test('names a fixture that is no schema', () => {
      expect(() => api.useFixtures({ user: undefined })).toThrow('The fixture "user" is no schema');
    });
  });

  describe('teardown', () => {
    const log = [];
    const logged = (name, needs) =>
      api.asyncFixture(async ({ get, onTeardown }) => {
        if (needs) await get(needs);
        onTeardown(async () => log.push(name));
        return name;
      });
    const spec = { child: logged('child', 'parent'), parent: logged('parent') };
    testWith(spec)('after a pass', ({ child }) => expect(child).toBe('child'));
    testWith(spec)('fails: before a teardown', ({ child }) => expect(child).toBe('other'));
    describe('through hooks', () => {
      const fixtures = api.useFixtures(spec);
      test('after a pass', () => expect(fixtures.child).toBe('child'));
      test('fails: before a teardown', () => expect(fixtures.child).toBe('other'));
    });
    test('ran each time, the last first', () => expect(log).toEqual(Array(4).fill(['child', 'parent']).flat()));
  });
};
