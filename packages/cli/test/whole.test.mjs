import Database from 'better-sqlite3';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { esm, project } from './helpers.mjs';

/** A folder with shop.db in it, and a way to count the rows of its tables. */
function shop(files = {}) {
  const folder = project(files);
  const db = new Database(folder.path('shop.db'));
  onTestFinished(() => db.close());
  db.exec(`create table users (id integer primary key, email text not null unique);
    create table orders (id integer primary key, user_id integer not null references users);
    create table odd (n int not null, constraint never check (n * n < 0))`);
  const counts = () => ['users', 'orders'].map((table) => db.prepare(`select count(*) from ${table}`).pluck().get());
  return { ...folder, db, counts };
}

describe('without a plan', () => {
  it('fills the empty tables, and ends with their rows and reasons', async () => {
    const { run, counts } = shop();
    const { code, out, err } = await run('seed --db sqlite:shop.db --seed 7');
    expect([code, out, counts()]).toEqual([0, '', [50, 150]]);
    expect(err).toMatch(
      /^Table +Rows +Note\norders +150\nusers +50\nodd +0 +skipped: the check "never".*\n200 rows in 2 tables, 1 skipped/,
    );
    expect((await run('seed --db sqlite:shop.db')).err).toMatch(/users +0 +it has rows already/);
    expect(counts()).toEqual([50, 150]);
  });

  it.each([
    ['-n 3 --skip orders,odd', 0, [3, 0]],
    ['-n 3 --only users --only orders --strict', 0, [3, 3]],
    ['--strict', 1, [0, 0]],
    ['--skip user', 1, [0, 0]],
    ['--dry-run', 1, [0, 0]],
    ['--create', 1, [0, 0]],
    ['--env test', 1, [0, 0]],
  ])('takes %s', async (flags, code, rows) => {
    const { run, counts } = shop();
    expect([(await run(`seed --db sqlite:shop.db ${flags}`)).code, counts()]).toEqual([code, rows]);
  });

  it.each([
    ['--login', /the email \S+@\S+ and the password [\w-]{17}$/],
    ['--password hunter2', /the email \S+@\S+ and your password$/],
  ])('ends with how to log in: %s', async (flags, ending) => {
    const plan = `import Joi from 'joi'; export default { admins: { count: 1, schema: { email: Joi.string().email().required(), password: Joi.string().required() } } };`;
    const { code, err } = await project({ 'plan.mjs': plan }).run(`seed plan.mjs ${flags}`);
    expect(err.trimEnd()).toMatch(ending);
    expect(code).toBe(0);
  });

  it('needs --yes to truncate away from a terminal', async () => {
    const { run, counts } = shop();
    await run('seed --db sqlite:shop.db -n 5');
    expect(await run('seed --db sqlite:shop.db -n 2 --truncate')).toMatchObject({
      code: 1,
      err: expect.stringMatching(/delete every row.*users +5.*--yes/s),
    });
    expect(counts()).toEqual([5, 5]);
    expect((await run('seed --db sqlite:shop.db -n 2 --truncate --yes')).err).toMatch(/users +2 +5 deleted/);
  });

  // This short form of 127.0.0.1 is not recognised as local, and nothing listens on its port 1.
  const elsewhere = 'postgres://me:hunter2@127.1:1/shop';

  it.each([`--db ${elsewhere}`, '--knexfile --env url', '--knexfile --env parts'])(
    'needs --yes to write to another host: %s',
    async (flags) => {
      const { run } = project({
        'knexfile.js': `module.exports = { url: { client: 'pg', connection: '${elsewhere}' },
        parts: { client: 'pg', connection: async () => ({ host: '127.1', port: 1, password: 'hunter2' }) } };`,
      });
      const { code, err } = await run(`seed ${flags}`);
      expect([code, err]).toEqual([1, expect.stringMatching(/not on this machine. Pass --yes/)]);
      expect(err + (await run(`seed ${flags} --yes`)).err).toMatch(/^(?!.*hunter2).*Could not connect/s);
    },
  );

  it.runIf(process.platform === 'linux').each([
    ['n\n', 5],
    ['y\n', 2],
  ])('asks on a terminal: %j', async (answer, rows) => {
    const { run, converse, counts } = shop();
    await run('seed --db sqlite:shop.db -n 5');
    expect((await converse('seed --db sqlite:shop.db -n 2 --truncate', answer)).screen).toMatch(
      /every row of these in shop.db, 10 in all:.*users +5.*orders +5.*Go ahead/s,
    );
    expect(counts()).toEqual([rows, rows]);
  });

  it('reads DATABASE_URL only when it is asked to', async () => {
    vi.stubEnv('DATABASE_URL', 'sqlite:shop.db');
    onTestFinished(() => vi.unstubAllEnvs());
    const { run, counts } = shop();
    expect([(await run('seed')).code, counts()]).toEqual([1, [0, 0]]);
    expect([(await run('seed --db-env -n 2')).code, counts()]).toEqual([0, [2, 2]]);
    expect((await run('seed --db-env JOINERY_NOWHERE')).err).toMatch(/no JOINERY_NOWHERE/);
  });

  it('says that the connection of a knexfile is empty', async () => {
    const { run } = project({ 'knexfile.cjs': "module.exports = { test: { client: 'pg', connection: undefined } };" });
    expect((await run('seed --knexfile --env test')).err).toMatch(/has an empty connection for "test". If it comes/);
  });

  it("reads a knexfile, and spares its migrations' table", async () => {
    const config =
      "{ client: 'better-sqlite3', connection: { filename: 'shop.db' }, migrations: { tableName: 'steps' } }";
    const { run, counts, db } = shop({ 'knexfile.ts': `export default { staging: ${config} };` });
    db.exec('create table steps (a int)');
    expect((await run('seed --knexfile --env stagin')).err).toMatch(/Choose one with --env: staging/);
    await run('seed --knexfile knexfile.ts --env staging -n 4');
    expect([counts(), db.prepare('select * from steps').all()]).toEqual([[4, 4], []]);
  });
});

describe('with a plan', () => {
  const files = {
    'plan.mjs': esm(
      'export default { users: { schema: { email: Joi.string().pattern(/^x\\d{5}$/).required() }, count: 3 } };',
    ),
    'bare.mjs': 'export default { users: { count: 3 } };',
  };

  it.each([
    ['plan.mjs', [3, 0]],
    ['plan.mjs --strict', [3, 0]],
    ['plan.mjs --all', [3, 150]],
    ['plan.mjs -n 8', [3, 8]],
    ['bare.mjs', [3, 0]],
    ['bare.mjs --all', [3, 150]],
  ])('fills the other tables only if asked: %s', async (line, rows) => {
    const { run, counts } = shop(files);
    expect([(await run(`seed ${line} --db sqlite:shop.db`)).code, counts()]).toEqual([0, rows]);
  });
});
