// A seed gives the same rows in every release, unless a changeset says otherwise. If one of these changes on purpose, write that
// changeset, and update the snapshot with `npx vitest run test/seeding/pinned -u`.
import { createHash } from 'node:crypto';
import Joi from 'joi';
import { expect, it } from 'vitest';
import { memory, rowsOf } from './memory.mjs';
import { between, date, entry, id, idOrNull, text } from './schemas.mjs';

const ofTeam = (links, more) => ({ links: { team_id: 'teams', ...links }, ...more });
const inShop = (table) => ({ table, columns: ['shop', 'id'] });
const ofShops = { rows: rowsOf(12, (i) => ({ shop: i % 4 })) };
const limits = {
  n: { type: 'number' },
  m: { type: 'number' },
  word: { type: 'string' },
  at: { type: 'date' },
  flag: { type: 'boolean' },
};
const suspects = { n: idOrNull, m: Joi.number(), word: text.alphanum(), at: date, flag: Joi.boolean() };

const CASES = {
  'tenants, times, a tree and a cycle': [
    {
      teams: { links: { owner_id: 'users?' } },
      users: ofTeam(),
      boards: ofTeam({ parent_id: 'boards?' }),
      cards: ofTeam({ board_id: 'boards', user_id: 'users?' }),
      shares: { links: { user_id: 'users', board_id: 'boards' }, unique: ['user_id,board_id'] },
    },
    {
      teams: entry(3, { owner_id: idOrNull }),
      users: entry({ parent: 'teams', min: 2, max: 6 }, { created_at: date }),
      boards: entry(15, { parent_id: idOrNull, created_at: date }),
      cards: entry(30, { user_id: idOrNull, created_at: date }),
      shares: entry(120),
    },
  ],
  'shared keys and a skew': [
    {
      clerks: ofShops,
      tills: ofShops,
      sales: { links: { 'shop,clerk': inShop('clerks'), 'shop,till': inShop('tills') }, unique: ['shop,till'] },
      notes: {},
    },
    { sales: entry(10), notes: entry(30, { sale: id }, { references: { sale: { to: 'sales.id', skew: 1 } } }) },
  ],
  'collisions with stored rows': [
    { t: { unique: ['n'], rows: rowsOf(40, (n) => ({ n })), limits: { m: { fits: (m) => m % 2 === 0 } } } },
    { t: entry(15, { n: between(0, 99), m: between(1, 99) }) },
  ],
  'a rule that is seldom met': [
    {
      t: {
        limits,
        unique: ['word'],
        refuses: ({ n, m }) => n !== m && { keys: ['n', 'm', 'word'], mentions: [3, 'ab'] },
      },
    },
    { t: entry(12, suspects) },
  ],
  'a rule that names no keys': [
    { t: { limits, refuses: ({ word }) => !word.startsWith('ab') && { mentions: [3, 'ab'] } } },
    { t: entry(12, suspects) },
  ],
};

it.each(Object.keys(CASES))('the rows stay the same for %s', async (name) => {
  const [tables, plan] = CASES[name];
  const db = memory(tables);
  await db.seed(plan);
  const rows = JSON.stringify(Object.keys(plan).map((table) => db.rows(table)));
  expect(createHash('sha1').update(rows).digest('hex')).toMatchSnapshot();
});
