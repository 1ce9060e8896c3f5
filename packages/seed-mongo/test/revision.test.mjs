import { seedCollections } from '@joinery/seed-mongo';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { hexId, MONGOOSES, required, useMongoose } from './setup.mjs';

const { string, number, array, object } = Joi.types();
const login = object.keys({ password: string.required(), team: hexId });

describe.each(MONGOOSES)('a later write under %s', (_, mongoose) => {
  const context = useMongoose(mongoose);
  const all = (name) => context.connection.db.collection(name).find().sort({ _id: 1 }).toArray();

  function model(paths, hook) {
    const schema = new mongoose.Schema(paths);
    schema.pre('save', async function () {
      hook(this);
    });
    context.connection.model('User', schema);
  }

  /** Users whose reference to the one team has to wait, as the team has an owner. */
  async function seedCycle(keys, key, entry = { through: 'model' }) {
    const plan = {
      users: { schema: Joi.object(keys), count: 2, references: { [key]: 'teams._id' }, ...entry },
      teams: { schema: required({ owner: hexId }), count: 1, references: { owner: 'users._id' } },
    };
    const { records } = await seedCollections(context.connection, plan, { seed: 1, returning: true });
    expect(records.users).toEqual(await all('users'));
    return { users: records.users, team: records.teams[0]._id };
  }

  it('keeps what a hook, a setter and a default made beside the reference', async () => {
    const paths = {
      password: String,
      nick: { type: String, set: () => 'set' },
      role: { type: String, default: 'user' },
    };
    model({ login: { ...paths, team: 'ObjectId' } }, (user) => user.set('login.password', 'hashed'));
    const { users, team } = await seedCycle({ login: login.keys({ nick: string }).required() }, 'login.team');
    expect(users.map((user) => user.login)).toEqual(
      Array(2).fill({ password: 'hashed', nick: 'set', role: 'user', team }),
    );
  });

  it('finds its items in a list that a hook has changed', async () => {
    model({ logins: [{ password: String, team: 'ObjectId' }] }, (user) => {
      const [first, , third] = user.logins.map(({ team }, i) => ({ team, password: `hash ${i}` }));
      user.logins = [{ password: 'added' }, third, first];
    });
    const { users, team } = await seedCycle({ logins: array.items(login).length(3).required() }, 'logins.team');
    // The one team goes to the item that was made first.
    expect(users[0].logins.map(({ _id, ...rest }) => rest)).toEqual([
      { password: 'added' },
      { password: 'hash 2' },
      { password: 'hash 0', team },
    ]);
  });

  it("keeps a hook's item in a list that gets fewer parents than were drawn", async () => {
    const everyone = new mongoose.Types.ObjectId();
    model({ teams: ['ObjectId'] }, (user) => user.teams.unshift(everyone));
    const { users, team } = await seedCycle({ teams: array.items(hexId).unique() }, 'teams', {
      through: 'model',
      count: 10,
    });
    for (const { teams } of users) expect([[everyone], [everyone, team]]).toContainEqual(teams);
    expect(users.map(({ teams }) => teams.length)).toContain(2);
  });

  it('keeps what beforeInsert made', async () => {
    const beforeInsert = ({ login: { team } }) => ({ login: { hash: 'hashed', team } });
    const { users, team } = await seedCycle({ login: login.required() }, 'login.team', { beforeInsert });
    expect(users.map((user) => user.login)).toEqual(Array(2).fill({ hash: 'hashed', team }));
  });

  it('writes a total that is the value that was drawn, over that of a hook', async () => {
    model({ posts: Number }, (user) => user.set('posts', 0));
    await seedCollections(context.connection, {
      User: {
        schema: required({ posts: number.valid(2) }),
        count: 1,
        through: 'model',
        totals: { posts: { count: 'posts' } },
      },
      posts: {
        schema: required({ by: hexId }),
        per: { parent: 'User', min: 2, max: 2 },
        references: { by: 'User._id' },
      },
    });
    expect(await all('users')).toMatchObject([{ posts: 2 }]);
  });
});
