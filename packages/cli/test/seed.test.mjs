import Database from 'better-sqlite3';
import knex from 'knex';
import { MongoClient } from 'mongodb';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startServer } from '../../seed-mongo/test/server.mjs';
import { ownDatabase } from '../../seed-sql/test/databases.mjs';
import { esm, outcomeOf, project, USER, until } from './helpers.mjs';

const { POSTGRES_URL } = process.env;
const planOf = (count, users = 'users') =>
  esm(`import { writeFileSync } from 'node:fs';
  const generators = { nick: ({ index }) => (index > 6000 && writeFileSync('underway', ''), 'nick') };
  export default {
    ${users}_orders: { schema: { total: Joi.number() }, per: { parent: '${users}', min: 2, max: 2 }, references: { buyer: '${users}.email' } },
    ${users}: { schema: ${USER}, count: ${count}, unique: 'email', generators },
  };`);
const plans = { 'plan.mjs': planOf(20), 'huge.mjs': planOf(1e8) };

function countIn(file, table) {
  const db = new Database(file, { readonly: true });
  onTestFinished(() => db.close());
  return db.prepare(`select count(*) from ${table}`).pluck().get();
}

async function interrupted({ start, list }, line) {
  const child = start(line);
  await until(() => list().includes('underway'));
  child.kill('SIGINT');
  return outcomeOf(child);
}

describe('SQLite', () => {
  it('is made with its tables when there is no --db, then added to or emptied', async () => {
    const { run, path } = project(plans);
    const summary = /^users_orders: 40 rows\nusers: 20 rows\nSeeded joinery.sqlite in .* Seed: 7\n$/;
    expect(await run('seed plan.mjs --seed 7')).toEqual({ code: 0, out: '', err: expect.stringMatching(summary) });
    await run('seed plan.mjs --seed 7 --db sqlite:joinery.sqlite');
    expect(countIn(path('joinery.sqlite'), 'users')).toBe(40);
    expect((await run('seed plan.mjs --truncate')).err).toContain(
      'users_orders: 40 rows, 80 deleted\nusers: 20 rows, 40 deleted',
    );
    expect(countIn(path('joinery.sqlite'), 'users_orders')).toBe(40);
  });

  it('takes a shard', async () => {
    const { run, path } = project(plans);
    await run('seed plan.mjs --seed 7 --shard 2/4 --db part.db --create');
    expect(countIn(path('part.db'), 'users')).toBe(5);
  });

  it('is rolled back by Ctrl-C', async () => {
    const folder = project(plans);
    await folder.run('seed plan.mjs');
    expect(await interrupted(folder, 'seed huge.mjs --truncate')).toMatchObject({
      code: 130,
      err: expect.stringContaining('rolled back'),
    });
    expect(countIn(folder.path('joinery.sqlite'), 'users')).toBe(20);
  });

  it('is not touched by a dry run', async () => {
    const { run, list } = project(plans);
    const { out, err } = await run('seed plan.mjs --dry-run');
    expect(err).toContain('users: would get 20 rows');
    expect(JSON.parse(out.split('\n')[1]).users).toHaveProperty('email');
    expect(list()).toEqual(['huge.mjs', 'plan.mjs']);
  });
});

describe.each([
  ['pg', process.env.POSTGRES_URL],
  ['mysql2', process.env.MYSQL_URL],
])('a server of %s', (client, url) => {
  it.skipIf(!url)('is seeded, and rolled back by Ctrl-C', async () => {
    const table = `joinery_cli_${process.pid}`;
    const db = knex({ client, connection: url });
    onTestFinished(() =>
      db.schema
        .dropTableIfExists(`${table}_orders`)
        .dropTableIfExists(table)
        .finally(() => db.destroy()),
    );
    const folder = project({ 'plan.mjs': planOf(20, table), 'huge.mjs': planOf(1e8, table) });
    expect((await folder.run(`seed plan.mjs --db ${url}`)).err).toContain('pass --create');
    expect((await folder.run(`seed plan.mjs --db ${url} --create`)).code).toBe(0);
    expect((await interrupted(folder, `seed huge.mjs --db ${url}`)).code).toBe(130);
    expect(await db(table)).toHaveLength(20);
  });
});

it('MongoDB is seeded, and after Ctrl-C has only what it had', async () => {
  const server = await startServer();
  const url = server.url.replace(/^([^/]+\/\/[^/?]+)\/?[^?]*/, `$1/joinery_cli_${process.pid}`);
  const client = await MongoClient.connect(url);
  onTestFinished(() =>
    client
      .db()
      .dropDatabase()
      .finally(() => client.close())
      .finally(server.close),
  );
  const folder = project(plans);
  expect((await folder.run(`seed plan.mjs --db ${url}`)).err).toContain('users: 20 documents');
  expect(await interrupted(folder, `seed huge.mjs --db ${url}`)).toMatchObject({
    code: 130,
    err: expect.stringContaining('rolled back'),
  });
  expect(await client.db().collection('users').countDocuments()).toBe(20);
});

describe.runIf(process.platform === 'linux')('on a terminal', () => {
  // This short form of 127.0.0.1 is not recognised as local, and nothing listens on its port 1.
  const elsewhere = 'postgres://me:hunter2@127.1:1/shop';
  const files = { ...plans, 'own.mjs': planOf(1).replace("unique: 'email'", "unique: 'email', truncate: true") };

  it.runIf(POSTGRES_URL?.includes('@127.0.0.1')).each([
    [
      'plan.mjs --truncate',
      'n\n',
      /in postgres:..127.1.*60 in all:.*users +20.*users_orders +40.*Nothing was changed/s,
    ],
    ['plan.mjs --truncate', '\x03', /Nothing was changed/],
    ['plan.mjs --truncate --seed 2', 'y\n', /users: 20 rows, 20 deleted/],
    ['own.mjs', '\n', /20 in all:\s+users +20\s+\S*Go ahead.*Nothing was changed/s],
  ])('lists the tables and asks before it deletes on another host: %s, %j', async (line, answer, screen) => {
    const { db, url } = await ownDatabase();
    const { run, converse } = project(files);
    await run(`seed plan.mjs --create --seed 1 --db ${url}`);
    const before = await db('users');
    expect((await converse(`seed ${line} --db ${url.replace('@127.0.0.1', '@127.1')}`, answer)).screen).toMatch(screen);
    expect(JSON.stringify(await db('users')) === JSON.stringify(before)).toBe(answer !== 'y\n');
  });

  it('takes a host in the query for the host', async () => {
    const { screen } = await project(files).converse("seed --db 'postgres://localhost:1/shop?host=127.1'", '\n');
    expect(screen).toMatch(/not on this machine.*Nothing was changed/s);
  });

  it.each([`--truncate --yes --db ${elsewhere}`, `--db ${elsewhere}`, '--truncate --db postgres://127.0.0.1:1/shop'])(
    'does not ask with %s',
    async (flags) => {
      const { screen } = await project(files).converse(`seed plan.mjs ${flags}`, 'n\n');
      expect(screen).toContain('Could not connect');
      expect(screen).not.toMatch(/y\/N|hunter2/);
    },
  );
});

describe('a mistake', () => {
  it.each([
    ['plan.mjs --db redis://me:hunter2@127.0.0.1', 'must begin with'],
    ['plan.mjs --db postgres://me:hunter2#x@127.0.0.1/db', 'Percent-encode'],
    ['plan.mjs --db mongodb://me:hunter2@127.0.0.1', 'names no database'],
    ['plan.mjs --dv=mysql://me:hunter2@127.0.0.1/db', 'unknown option'],
    ['plan.mjs --db missing.sqlite', 'Pass --create'],
    ['plan.mjs --truncate --shard 1/2 --seed 1', 'cannot be combined'],
    ['schema.mjs', 'exports no plan'],
    ['typo.mjs --dry-run', 'did you mean "count"'],
  ])('is explained, with no password shown and no file left: %s', async (line, message) => {
    const files = {
      'plan.mjs': planOf(1),
      'schema.mjs': esm(`export default ${USER};`),
      'typo.mjs': esm(`export default { a: { schema: ${USER}, cuont: 1 } };`),
    };
    const { run, list } = project(files);
    const { err, code } = await run(`seed ${line}`);
    expect([code, err, list()]).toEqual([1, expect.stringContaining(message), Object.keys(files)]);
    expect(err).not.toMatch(/hunter2|^\s+at /m);
  });
});
