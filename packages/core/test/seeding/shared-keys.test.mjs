// Relations that share keys or tenants, where a careless choice would lead to a dead end.
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { column, distinct, failure, memory, rowsOf } from './memory.mjs';
import { date, entry, id, idOrNull } from './schemas.mjs';

const inShop = (table, more) => ({ table, columns: ['shop', 'id'], ...more });
/** Only shop 1 has both a clerk and a till. */
const shops = (tills, sales) =>
  memory({
    clerks: { rows: rowsOf(300, (i) => ({ shop: i + 1, name: `clerk ${i + 1}` })) },
    tills: { rows: [{ shop: 1 }, { shop: 999 }] },
    sales: { links: { 'shop,clerk': inShop('clerks'), 'shop,till': inShop('tills', tills) }, ...sales },
  });

describe('relations that share a key', () => {
  it('pass over the parents that have no partner', async () => {
    const db = shops();
    await db.seed({ sales: entry(10) });
    expect(new Set(column(db.rows('sales'), 'shop'))).toEqual(new Set([1]));
    expect(db.times('bad value')).toBe(0);
  });

  it('keep those parents where the other relation may be empty', async () => {
    const db = shops({ nullableKeys: ['till'] });
    await db.seed({ sales: entry(10, { till: idOrNull }) });
    expect(distinct(db.rows('sales'), 'shop')).toBeGreaterThan(5);
  });

  it('leave that one empty for an override that it has no parent for', async () => {
    const db = shops({ nullableKeys: ['till'] });
    await db.seed({ sales: entry(3, { shop: id, till: idOrNull }, { overrides: { shop: 7 } }) });
    expect(db.rows('sales')).toMatchObject(rowsOf(3, () => ({ shop: 7, clerk: 7, till: null })));
  });

  it('name the table that is empty', async () => {
    const db = shops();
    db.tables.tills.rows = [];
    expect((await failure(db.seed({ sales: entry(1) }))).message).toMatch(
      /refers to tills.* there are no records there/,
    );
  });

  it('take other parents where the schema rejects the first', async () => {
    const db = shops();
    db.tables.tills.rows = rowsOf(2, (i) => ({ id: i + 1, shop: 1 }));
    await db.seed({ sales: entry(2, { shop: id, till: id.greater(Joi.ref('shop')) }, { overrides: { shop: 1 } }) });
    expect(column(db.rows('sales'), 'till')).toEqual([2, 2]);
  });

  it('each give their row to related', async () => {
    const db = shops();
    const overrides = { note: ({ related }) => related.clerk.name };
    await db.seed({ sales: entry(1, { note: Joi.string() }, { overrides }) });
    expect(db.rows('sales')[0].note).toBe('clerk 1');
  });

  it('give the record a time after its parents’', async () => {
    const db = shops();
    const made = new Date('2024-12-20');
    db.row('tills', 1).created_at = made;
    await db.seed({ sales: entry(10, { created_at: date }) });
    expect(db.rows('sales').filter(({ created_at }) => created_at < made)).toEqual([]);
  });
});

describe('two scopes', () => {
  const grid = { rows: rowsOf(12, (i) => ({ team_id: (i % 2) + 1, org_id: (i % 3) + 1 })) };
  const links = { team_id: 'teams', org_id: 'orgs' };

  it('both hold', async () => {
    const db = memory({
      teams: { rows: rowsOf(2) },
      orgs: { rows: rowsOf(3) },
      users: { links, ...grid },
      boards: { links, ...grid },
      cards: { links: { user_id: 'users', board_id: 'boards' } },
    });
    await db.seed({ cards: entry(40) });
    expect(db.rows('cards').filter(({ user_id, board_id }) => (user_id - board_id) % 6 !== 0)).toEqual([]);
  });
});

describe('a join table of one tenant’s parents', () => {
  const ofTeams = { links: { team_id: 'teams' }, rows: rowsOf(6, (i) => ({ team_id: (i % 2) + 1 })) };
  const joined = (unique) =>
    memory({
      teams: { rows: rowsOf(2) },
      users: ofTeams,
      boards: ofTeams,
      shares: { links: { user_id: 'users', board_id: 'boards' }, unique: [unique] },
    });
  const strangers = (db) => db.rows('shares').filter(({ user_id, board_id }) => (user_id - board_id) % 2 !== 0);

  it('gets each of their pairs without a collision', async () => {
    const db = joined('user_id,board_id');
    await db.seed({ shares: entry(18) });
    expect(strangers(db)).toEqual([]);
    expect(db.times('collision')).toBe(0);
  });

  it.each(['user_id,board_id,n', 'user_id,board_id?'])('repeats their pairs under the rule %s', async (rule) => {
    const db = joined(rule);
    expect((await db.fill({ shares: entry(40, { n: id }) })).inserted).toEqual({ shares: 40 });
    expect(strangers(db)).toEqual([]);
  });

  it('says so where even all pairs are too few', async () => {
    const db = joined('user_id,board_id');
    expect((await failure(db.seed({ shares: entry(37) }))).inserted).toBe(0);
  });
});

describe('a relation that waits for its cycle', () => {
  const cycle = (teams, owner_id = 'members?') =>
    memory({ teams: { links: { owner_id }, ...teams }, members: { links: { team_id: 'teams' } } });

  it('stays empty where the record wants no parent', async () => {
    const db = cycle();
    await db.seed({ teams: entry(3, { owner_id: Joi.number() }, { chance: { unflagged: 0 } }), members: entry(3) });
    expect(db.rows('teams').filter(({ owner_id }) => owner_id)).toEqual([]);
  });

  it('is null for a tenant without such a parent', async () => {
    const db = cycle();
    await db.seed({ teams: entry(6, { owner_id: idOrNull }), members: entry(1) });
    const owned = db.rows('teams').filter(({ owner_id }) => owner_id !== null);
    expect(owned.filter(({ id }) => id !== db.row('members', 1).team_id)).toEqual([]);
  });

  it('goes without a parent if each is refused', async () => {
    const db = cycle({ refuses: ({ owner_id }) => owner_id !== null && {} });
    await db.seed({ teams: entry(3, { owner_id: idOrNull }), members: entry(9) });
    expect(column(db.rows('teams'), 'owner_id')).toEqual([null, null, null]);
  });

  it('cannot be read through related', async () => {
    const keys = { owner_id: idOrNull, n: id };
    const plan = {
      teams: entry(1, keys, { overrides: { n: ({ related }) => related.owner_id.id } }),
      members: entry(1),
    };
    expect((await failure(cycle().seed(plan))).message).toMatch(/related.owner_id cannot be read/);
  });

  it('does not undo another in the same object', async () => {
    const db = memory({
      teams: {},
      members: { links: { team_id: 'teams' }, newId: () => 100 + db.rows('members').length },
    });
    const roles = Joi.object({ owner: Joi.number(), deputy: Joi.number() }).required();
    const references = { 'roles.owner': 'members.id', 'roles.deputy': 'members.id' };
    await db.seed({ teams: entry(1, { roles }, { references, chance: { unflagged: 1 } }), members: entry(1) });
    expect(db.rows('teams')[0].roles).toEqual({ owner: 100, deputy: 100 });
  });
});

describe('a time', () => {
  const made = new Date('2024-12-20');
  const early = async (parent, keys) => {
    const db = memory({ users: { rows: [parent] }, posts: { links: { user_id: 'users' } } });
    await db.seed({ posts: entry(20, keys) });
    return db.rows('posts').filter(({ created_at }) => new Date(created_at) < made).length;
  };

  it('follows its parent’s also as text', async () => {
    expect(await early({ created_at: made }, { created_at: Joi.string().isoDate().required() })).toBe(0);
  });

  it('follows its parent’s creation, and no other of its times', async () => {
    expect(await early({ updated_at: new Date(0), created_at: made }, { created_at: date })).toBe(0);
    expect(await early({ updated_at: made, password_created_at: made }, { created_at: date })).toBeGreaterThan(0);
  });

  it.each([null, 'never'])('is free where its parent’s is %s', async (created_at) => {
    expect(await early({ created_at }, { created_at: date })).toBeGreaterThan(0);
  });

  it('is no earlier than one that is finer than a millisecond', async () => {
    const db = memory({
      users: { rows: [{ created_at: '2024-12-20T00:00:00.0005Z' }] },
      posts: { links: { user_id: 'users' } },
    });
    await db.seed({ posts: entry(20, { created_at: date.min(made).max(new Date(+made + 1)) }) });
    expect(new Set(column(db.rows('posts'), 'created_at').map(Number))).toEqual(new Set([+made + 1]));
  });
});
