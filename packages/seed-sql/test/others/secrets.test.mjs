// Errors that come from no one write: those of a commit, a cleanup and a truncate.
import { inspect } from 'node:util';
import { seedSql } from '@joinery/seed-sql';
import { describe, expect, it } from 'vitest';
import { among, asPlainRole, failure, useDatabase } from '../databases.mjs';

const SECRET = 'open-sesame';

describe.each(among('postgres'))('an error on %s shows no secret', (name) => {
  const place = useDatabase(name);
  const shown = async (work) => inspect(await failure(work), { depth: 6 });

  it('from a deferred trigger', async () => {
    await place.run(
      'create table t (id SERIAL, password text)',
      "create function f() returns trigger language plpgsql as $$begin raise 'bad row %', new; end$$",
      'create constraint trigger g after insert on t initially deferred for each row execute function f()',
    );
    const text = await shown(seedSql(place.db, 't', 1, { overrides: { password: SECRET } }));
    expect(text).toContain('bad row (1,***)');
    expect(text).not.toContain(SECRET);
  });

  it('from a deferred key', async () => {
    await place.run(
      'create table s (token text primary key)',
      'create table t (token text references s initially deferred)',
    );
    expect(await shown(seedSql(place.db, 't', 1, { overrides: { token: SECRET } }))).not.toContain(SECRET);
  });

  it.each([
    ['token', false],
    ['colour', true],
  ])('from a cleanup, with a key called %s', async (key, isShown) => {
    await place.run(`create table s (${key} text primary key)`, `create table t (${key} text references s)`);
    const { cleanup } = await seedSql(place.db, 's', 1, { overrides: { [key]: SECRET }, returning: true });
    await place.db('t').insert({ [key]: SECRET });
    expect((await shown(cleanup())).includes(SECRET)).toBe(isShown);
  });

  it('from a truncate', async () => {
    await place.run(
      'create table u (id int primary key)',
      'create table t (password text, u int not null references u on delete set null)',
      `insert into u values (1); insert into t values ('${SECRET}', 1)`,
      'alter table t enable row level security',
    );
    const db = await asPlainRole(place, 'u, t');
    expect(await shown(seedSql(db, 'u', 1, { truncate: true }))).not.toContain(SECRET);
  });
});
