// Tables with more parents than a sample has, and with values that run short.
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { column, distinct, memory, rowsOf } from './memory.mjs';
import { between, entry, id } from './schemas.mjs';

/** Team 2 has only the last user, whom no sample of the first thousand would reach. */
const teams = (links, more) =>
  memory({
    teams: { rows: rowsOf(2) },
    users: { links: { team_id: 'teams' }, rows: rowsOf(1100, (i) => ({ team_id: i < 1099 ? 1 : 2 })) },
    posts: { links: { team_id: 'teams', ...links }, ...more },
  });

describe('the one parent that suits is found', () => {
  it('for a tenant that is overridden', async () => {
    const db = teams({ user_id: 'users' });
    await db.seed({ posts: entry(2, {}, { overrides: { team_id: 2 } }) });
    expect(column(db.rows('posts'), 'user_id')).toEqual([1100, 1100]);
  });

  it('for the tenant of per', async () => {
    const db = teams({ user_id: 'users' });
    await db.seed({ posts: entry({ parent: 'teams', min: 1, max: 1 }) });
    expect(db.rows('posts')[1]).toMatchObject({ team_id: 2, user_id: 1100 });
  });

  it('for a key that two relations share', async () => {
    const db = teams({ 'team_id,user_id': { table: 'users', columns: ['team_id', 'id'] } });
    db.tables.teams.rows.shift();
    await db.seed({ posts: entry(2) });
    expect(column(db.rows('posts'), 'user_id')).toEqual([1100, 1100]);
  });
});

it('shards take each parent once, whatever the others have written', async () => {
  const db = memory({ users: { rows: rowsOf(1100) }, posts: { links: { user_id: 'users' }, unique: ['user_id'] } });
  for (const index of [1, 2]) await db.seed({ posts: entry(200) }, { shard: { index, of: 2 } });
  expect(db.times('collision')).toBe(0);
});

describe('the children of one parent', () => {
  const lines = (unique) => memory({ orders: { rows: rowsOf(30) }, lines: { links: { order_id: 'orders' }, unique } });

  it('may repeat a value that is null', async () => {
    const db = lines(['order_id,n']);
    expect(
      (await db.seed({ lines: entry({ parent: 'orders', min: 3, max: 3 }, { n: Joi.valid(null).required() }) }))
        .inserted.lines,
    ).toBe(90);
  });

  it('may repeat a value under a partial rule', async () => {
    const db = lines(['order_id,n?']);
    expect(
      (await db.seed({ lines: entry({ parent: 'orders', min: 3, max: 3 }, { n: between(1, 1) }) })).inserted.lines,
    ).toBe(90);
  });

  it('stay with it when they collide with stored rows', async () => {
    const db = lines(['n']);
    for (let n = 1; n <= 30; n++) db.tables.lines.add({ order_id: 1, n });
    db.looksFirst = true;
    await db.seed({ lines: entry({ parent: 'orders', min: 1, max: 1 }, { n: between(1, 70) }) });
    expect(distinct(db.rows('lines').slice(30), 'order_id')).toBe(30);
  });
});

it('a bad value is redrawn though no index is left to spare', async () => {
  const db = memory({ t: { unique: ['n'], limits: { v: { fits: (v) => v % 3 === 0 } } } });
  await db.seed({ t: entry(9, { n: between(1, 9), v: id }) });
  expect(distinct(db.rows('t'), 'n')).toBe(9);
});

it('a refused record keeps its unique value where the rule looks at other keys', async () => {
  const plan = { t: entry(10, { n: between(1, 99), v: between(1, 4) }) };
  const [free, picky] = [undefined, ({ v }) => v > 1 && { keys: ['v'] }].map((refuses) =>
    memory({ t: { unique: ['n'], refuses } }),
  );
  await Promise.all([free.seed(plan), picky.seed(plan)]);
  expect(new Set(column(picky.rows('t'), 'n'))).toEqual(new Set(column(free.rows('t'), 'n')));
});
