// Ancestors that are no tenants, and parents that have to differ.
import { describe, expect, it } from 'vitest';
import { distinct, memory, rowsOf } from './memory.mjs';
import { entry, idOrNull } from './schemas.mjs';

/** Fills tables that are given by their links, parents first. */
async function filled(links, options) {
  const db = memory(Object.fromEntries(Object.entries(links).map(([name, own]) => [name, { links: own }])));
  const plan = Object.entries(links).map(([name, own], i) => [
    name,
    entry(i === 0 ? 5 : 40, own.parent_id ? { parent_id: idOrNull } : {}),
  ]);
  await db.seed(Object.fromEntries(plan), options);
  return db;
}

/** How many rows differ in a column from their parent by a key. */
const strays = (db, table, column, key, parents) =>
  db.rows(table).filter((row) => row[key] && row[column] !== db.row(parents, row[key])[column]).length;

describe('a record and its parent', () => {
  it.each([
    ['board_id', 'boards', 'lanes', true],
    ['user_id', 'users', 'folders', true],
    ['user_id', 'users', 'posts', false],
    ['seller_id', 'users', 'auctions', false],
    ['language_id', 'languages', 'films', false],
    ['country_id', 'countries', 'cities', true],
  ])('with a %s of %s, in %s, agree: %s', async (column, top, middle, agrees) => {
    const db = await filled({ [top]: {}, [middle]: { [column]: top }, t: { [column]: top, in: middle } });
    expect(strays(db, 't', column, 'in', middle) === 0).toBe(agrees);
  });

  it.each([
    ['post_id', 'posts', true],
    ['owner_id', 'users', true],
    ['user_id', 'users', false],
  ])('in a tree, with a %s of %s, agree: %s', async (column, top, agrees) => {
    const db = await filled({ [top]: {}, t: { [column]: top, parent_id: 't?' } });
    expect(db.rows('t').filter(({ parent_id }) => parent_id).length).toBeGreaterThan(15);
    expect(strays(db, 't', column, 'parent_id', 't') === 0).toBe(agrees);
  });

  it('are free under a scope that the user has given', async () => {
    const db = await filled(
      { boards: {}, lanes: { board_id: 'boards' }, t: { board_id: 'boards', in: 'lanes' } },
      { scope: [] },
    );
    expect(strays(db, 't', 'board_id', 'in', 'lanes')).toBeGreaterThan(0);
  });
});

describe('two parents', () => {
  it.each([
    ['poll_id', 'polls', true],
    ['country_id', 'countries', false],
  ])('that each have a %s of %s agree: %s', async (column, top, agrees) => {
    const db = await filled({
      [top]: {},
      options: { [column]: top },
      voters: { [column]: top },
      t: { a: 'options', b: 'voters' },
    });
    expect(db.rows('t').every(({ a, b }) => db.row('options', a)[column] === db.row('voters', b)[column])).toBe(agrees);
  });

  it('in two roles of one table are free', async () => {
    const db = await filled({ airports: {}, gates: { airport_id: 'airports' }, t: { from: 'gates', to: 'gates' } });
    expect(
      db.rows('t').some(({ from, to }) => db.row('gates', from).airport_id !== db.row('gates', to).airport_id),
    ).toBe(true);
  });

  const pairs = (links, unique) => memory({ users: { rows: rowsOf(4) }, t: { links, unique } });

  it('of one table differ under a unique rule, unless every pair is needed', async () => {
    const [some, all] = [0, 1].map(() => pairs({ a: 'users', b: 'users' }, ['a,b']));
    expect((await some.fill({ t: entry(50) })).inserted).toEqual({ t: 12 });
    expect(some.rows('t').filter(({ a, b }) => a === b)).toEqual([]);
    await all.seed({ t: entry(16) });
    expect(distinct(all.rows('t'), 'a', 'b')).toBe(16);
  });

  it('of one table differ under per', async () => {
    const db = pairs({ a: 'users', b: 'users' }, ['a,b']);
    await db.seed({ t: entry({ parent: 'users', key: 'a', min: 3, max: 3 }) });
    expect(db.rows('t').filter(({ a, b }) => a === b)).toEqual([]);
  });

  it.each([
    ['sender_id', 'recipient_id', true],
    ['created_by', 'updated_by', false],
  ])('of one table, as %s and %s, always differ: %s', async (a, b, differ) => {
    const db = pairs({ [a]: 'users', [b]: 'users' });
    await db.seed({ t: entry(40) });
    expect(db.rows('t').every((row) => row[a] !== row[b])).toBe(differ);
  });
});
