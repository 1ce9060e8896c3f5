import { describe, expect, it } from 'vitest';
import { column, distinct, memory, rowsOf } from './memory.mjs';
import { between, date, entry, id, idOrNull } from './schemas.mjs';

const ofTeams = (count, teams = 4) => ({
  links: { team_id: 'teams' },
  rows: rowsOf(count, (i) => ({ team_id: 1 + (i % teams) })),
});
const office = (tasks, more) =>
  memory({ teams: { rows: rowsOf(4) }, users: ofTeams(12), boards: ofTeams(8), tasks, ...more });
const both = { user_id: 'users', board_id: 'boards' };
const teamOf = (db, table, key) => db.row(table, key)?.team_id;
const mixed = (db) =>
  db.rows('tasks').filter((task) => teamOf(db, 'users', task.user_id) !== teamOf(db, 'boards', task.board_id));

describe('the parents of a record are of one tenant', () => {
  it.each([
    ['when they are listed', {}, entry(60)],
    ['under per', {}, entry({ parent: 'boards', min: 3, max: 3 })],
    ['under an override', {}, entry(20, {}, { overrides: { board_id: 3 } })],
    [
      'under an override that is a function',
      {},
      entry(20, { board_id: id }, { overrides: { board_id: ({ index }) => 1 + (index % 8) } }),
    ],
    ['where one is unique', { unique: ['user_id'] }, entry(12)],
    ['in a join table', { unique: ['user_id,board_id'] }, entry(24)],
    ['in a rule that has a further key', { unique: ['user_id,board_id,n'] }, entry(40, { n: between(1, 1000) })],
  ])('%s', async (_, more, tasks) => {
    const db = office({ links: both, ...more });
    await db.seed({ tasks });
    expect(mixed(db)).toEqual([]);
  });

  it.each([
    ['refers to a table', { team_id: 'teams' }],
    ['refers to none', {}],
  ])('and of its own, where that key %s', async (_, link) => {
    const db = office({ links: { ...both, ...link } });
    await db.seed({ tasks: entry(40, { team_id: id }) });
    expect(column(db.rows('tasks'), 'team_id')).toEqual(
      db.rows('tasks').map((task) => teamOf(db, 'users', task.user_id)),
    );
    expect(distinct(db.rows('tasks'), 'team_id')).toBe(4);
  });

  it('two links away', async () => {
    const lists = { links: { board_id: 'boards' }, rows: rowsOf(8, (i) => ({ board_id: 8 - i })) };
    const cards = { links: { list_id: 'lists' }, rows: rowsOf(8, (i) => ({ list_id: i + 1 })) };
    const db = office({ links: { user_id: 'users', card_id: 'cards' } }, { lists, cards });
    await db.seed({ tasks: entry(30) });
    for (const task of db.rows('tasks')) task.board_id = 9 - task.card_id;
    expect(mixed(db)).toEqual([]);
  });

  it('and no tenant is chosen that lacks a required parent', async () => {
    const db = office({ links: both }, { users: ofTeams(4, 2) });
    await db.seed({ tasks: entry(40) });
    expect(mixed(db)).toEqual([]);
  });

  it('or null, where the tenant has none', async () => {
    const db = office({ links: { ...both, user_id: 'users?' } }, { users: ofTeams(4, 2) });
    await db.seed({ tasks: entry(40, { user_id: idOrNull }) });
    expect(new Set(column(mixed(db), 'user_id'))).toEqual(new Set([null]));
    expect(distinct(db.rows('tasks'), 'board_id')).toBe(8);
  });

  it('in a tree', async () => {
    const db = office({ links: { team_id: 'teams', parent_id: 'tasks?' } });
    await db.seed({ tasks: entry(60, { parent_id: idOrNull }) });
    const children = db.rows('tasks').filter(({ parent_id }) => parent_id);
    expect(children.length).toBeGreaterThan(30);
    expect(children.filter((task) => teamOf(db, 'tasks', task.parent_id) !== task.team_id)).toEqual([]);
  });

  it('in a cycle through the tenant itself', async () => {
    const db = memory({ teams: { links: { owner_id: 'users?' } }, users: { links: { team_id: 'teams' } } });
    await db.seed({ teams: entry(5, { owner_id: id }), users: entry({ parent: 'teams', min: 3, max: 3 }) });
    expect(db.rows('teams').map(({ owner_id }) => teamOf(db, 'users', owner_id))).toEqual([1, 2, 3, 4, 5]);
  });

  it('in the tables after a cycle that was broken at the tenant', async () => {
    const db = memory({
      users: { links: { team_id: 'teams?' } },
      teams: { links: { owner_id: 'users' } },
      boards: { links: { team_id: 'teams' } },
      tasks: { links: both },
    });
    await db.seed({ users: entry(20, { team_id: id }), teams: entry(3), boards: entry(9), tasks: entry(30) });
    expect(mixed(db)).toEqual([]);
  });
});

describe('tenants give way', () => {
  it('in a join table that needs more pairs than they have', async () => {
    const db = office({ links: both, unique: ['user_id,board_id'] });
    await db.seed({ tasks: entry(40) });
    expect(mixed(db)).toHaveLength(16);
  });

  it('but not where fewer records will do', async () => {
    const db = office({ links: both, unique: ['user_id,board_id'] });
    expect((await db.fill({ tasks: entry(40) })).inserted).toEqual({ tasks: 24 });
  });

  it('to a rule that refuses every record of one tenant', async () => {
    const refuses = ({ user_id, board_id }) => user_id % 4 === board_id % 4 && { keys: ['user_id', 'board_id'] };
    const db = office({ links: both, refuses });
    await db.seed({ tasks: entry(3) });
    expect(mixed(db)).toHaveLength(3);
  });
});

describe('a scope', () => {
  const named = (key, more) => ({ rows: rowsOf(8, (i) => ({ [key]: i % 4, ...more })) });
  async function strays(key, options) {
    const db = memory({ users: named(key), boards: named(key), tasks: { links: both } });
    await db.seed({ tasks: entry(30) }, options);
    return db.rows('tasks').filter(({ user_id, board_id }) => user_id % 4 !== board_id % 4).length;
  }

  it.each([
    ['tenant_id'],
    ['organizationId'],
    ['store_id'],
    ['region', { scope: ['region'] }],
    ['company', { scope: ['company'] }],
  ])('is %s', async (key, options) => {
    expect(await strays(key, options)).toBe(0);
  });

  it.each([['region_id'], ['company'], ['team_id', { scope: [] }]])('is not %s', async (key, options) => {
    expect(await strays(key, options)).toBeGreaterThan(10);
  });

  it('is no account that is a person', async () => {
    const ofAccounts = { links: { account_id: 'accounts' }, rows: rowsOf(8, (i) => ({ account_id: 1 + (i % 4) })) };
    const db = memory({
      accounts: { rows: rowsOf(4, () => ({ password_hash: '' })) },
      users: ofAccounts,
      boards: ofAccounts,
      tasks: { links: both },
    });
    await db.seed({ tasks: entry(30) });
    expect(db.rows('tasks').some(({ user_id, board_id }) => user_id % 4 !== board_id % 4)).toBe(true);
  });

  it('that no table has is refused', async () => {
    await expect(strays('team_id', { scope: ['taem_id'] })).rejects.toThrow(
      'scope names "taem_id", but none of the records',
    );
  });
});

describe('a record is no older than', () => {
  const days = (i) => new Date(Date.UTC(2024, 0, 1 + i * 9));
  const dated = (key = 'created_at') => ({ rows: rowsOf(30, (i) => ({ [key]: days(i) })) });
  const early = (db, table, key, made = 'created_at') =>
    db.rows('posts').filter((post) => post.created_at < db.row(table, post[key])?.[made]);

  it.each([['created_at'], ['placed_at']])('the %s of any of its parents', async (made) => {
    const db = memory({ users: dated(made), boards: dated(), posts: { links: both } });
    await db.seed({ posts: entry(60, { created_at: date }) });
    expect(early(db, 'users', 'user_id', made)).toEqual([]);
    expect(early(db, 'boards', 'board_id')).toEqual([]);
  });

  it('a parent of the same call', async () => {
    const db = memory({ users: {}, posts: { links: { user_id: 'users' } } });
    await db.seed({
      users: entry(9, { created_at: date }),
      posts: entry({ parent: 'users', min: 5, max: 5 }, { created_at: date }),
    });
    expect(early(db, 'users', 'user_id')).toEqual([]);
  });

  it('its parent in a tree', async () => {
    const db = memory({ posts: { links: { parent_id: 'posts?' } } });
    await db.seed({ posts: entry(80, { parent_id: idOrNull, created_at: date }) });
    expect(db.rows('posts').filter(({ parent_id }) => parent_id).length).toBeGreaterThan(40);
    expect(early(db, 'posts', 'parent_id')).toEqual([]);
  });

  it('a time that the database’s clock gave, only if it is not of this call', async () => {
    async function times(now) {
      const afterInsert = (row) => Object.assign(row, { created_at: new Date(now) });
      const db = Object.assign(memory({ users: { afterInsert }, posts: { links: { user_id: 'users' } } }), {
        now: async () => now,
      });
      await db.seed({ users: entry(3), posts: entry(9, { created_at: date }) });
      return column(db.rows('posts'), 'created_at');
    }
    expect(await times(Date.UTC(2031, 0))).toEqual(await times(Date.UTC(2032, 0)));
  });
});
