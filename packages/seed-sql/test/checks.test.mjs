import { seedSql } from '@joinery/seed-sql';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { among, countOf, DATABASES, failure, refusing, row, useDatabase } from './databases.mjs';

const POSTGRES = ['pglite', 'postgres'];

/** Columns, a check, conditions of which each must hold for some row, and the databases if not all. */
const READ = [
  ['a int not null', 'a between 70001 and 70003', ['a = 70001', 'a = 70003']],
  ['a int not null', 'a < -5000 or a > 2000000', ['a < 0', 'a > 0']],
  ['a int not null', 'not (a <= 123455 or a >= 123457)', ['a = 123456']],
  ['a int not null', '2 * a + 10 = 500010', ['a = 250000']],
  ['a int not null', 'a % 500 = 0 and a <> 0', []],
  ['a decimal(8,4) not null', 'a > 0 and a < 0.001', []],
  ['a int', 'a in (7001, 7002)', ['a is null', 'a = 7001', 'a = 7002']],
  ['a int not null, b int not null', 'a + 5000 < b and b < a + 5003', []],
  [
    'total decimal(14,2) not null, price decimal(6,2) not null, n int not null',
    'total = round(price * n, 2)',
    ['total > 0'],
  ],
  ['a date not null', "a >= '1901-01-01' and a < '1901-01-03'", ["a = '1901-01-02'"]],
  ['a date not null, b date', "b > a and a > '2090-01-01'", ['b is null', 'b is not null']],
  ['a varchar(40) not null', "a in ('it''s', 'b, c')", ["a = 'it''s'", "a = 'b, c'"]],
  ['a varchar(40) not null', "upper(a) in ('M', 'F')", ["a = 'M'", "a = 'F'"]],
  ['a varchar(90) not null', 'length(a) = 77 or length(a) = 88', ['length(a) = 77', 'length(a) = 88']],
  ['a varchar(40) not null', "a like 'SKU-___' or a like '%.csv'", ["a like 'SKU%'", "a like '%csv'"]],
  ['a varchar(40) not null', "a not like '%e%' and a not like '% %' and length(a) > 20", []],
  ['a varchar(40) not null', "substr(a, 1, 3) = 'ab.'", []],
  ['a int, b int, c int', '(a is null) <> (b is null) and (c is null) = (a is null)', ['a is null', 'b is null']],
  [
    'a int, b int, c int',
    'case when a is null then 0 else 1 end + case when b is null then 0 else 1 end + case when c is null then 0 else 1 end = 1',
    ['a is not null', 'b is not null', 'c is not null'],
  ],
  [
    'kind varchar(9) not null, a int, b int',
    "(kind = 'x' and a is not null and b is null) or (kind = 'y' and a is null and b > 9000)",
    ["kind = 'x'", "kind = 'y' and b is not null"],
  ],
  [
    'kind varchar(9) not null, a int',
    "case kind when 'x' then a = 77777 when 'y' then a is null else false end",
    ['a = 77777', "kind = 'y'"],
  ],
  ['a int, b int not null', 'coalesce(a, b) = 424242', ['a is null', 'a is not null']],
  ['a boolean not null, b int', 'not a or b is null', ['a', 'not a and b is not null']],
  ['a text not null', "a ~ '^[[:upper:]]{2}\\d{4}$'", [], POSTGRES],
  ['a text not null', "a ~ '^(\\?!-)[a-z-]{4}$' and a !~* 'E'", [], POSTGRES],
  ['a text not null', "a similar to '(ab|cd)-[0-9]{3}%'", ["a like 'ab%'", "a like 'cd%'"], POSTGRES],
  ['name text not null', 'name = lower(name)', [], POSTGRES],
  ['a int, b int, c int', 'num_nonnulls(a, b, c) = 1', ['a is not null', 'c is not null'], POSTGRES],
  ['a int', 'a is not distinct from 88888', ['a = 88888'], POSTGRES],
  ['a int not null', 'a <> all (array[1, 2]) and a between 1 and 3', ['a = 3'], POSTGRES],
  [
    'a jsonb not null',
    "jsonb_typeof(a) in ('array', 'number')",
    ["jsonb_typeof(a) = 'array'", "jsonb_typeof(a) = 'number'"],
    POSTGRES,
  ],
  ['a jsonb not null', "a \\? 'owner'", [], POSTGRES],
  ['a text[] not null', "a <@ array['r', 'w'] and cardinality(a) = 7", [], POSTGRES],
  ['a timestamptz not null, b timestamptz not null', "b > a and b - a <= interval '10 minutes'", [], POSTGRES],
  ['a date not null', "a < current_date - interval '90 years'", [], POSTGRES],
  ['a timestamptz not null', 'a > now()', [], POSTGRES],
  ['a date not null', "age(a) > interval '90 years'", [], POSTGRES],
  ['a timestamptz not null', "a = date_trunc('minute', a)", [], POSTGRES],
  ['a jsonb not null', `a @> '{"version": 70, "kind": "x"}'`, [], POSTGRES],
  ['a date not null', 'extract(day from a) = 1', [], POSTGRES],
  ['a varchar(20) not null', "a regexp '^[0-9]{3}\\\\.[0-9]$'", [], ['mysql']],
  ['a int', 'not ((a between 70001 and 70002) is not true)', ['a = 70001']],
  ['a int, b int', 'a is null xor b is null', ['a is null', 'b is null'], ['mysql']],
  ['a int, b int', 'if(a is null, b = 55555, b is null)', ['b = 55555', 'a is not null'], ['mysql']],
  ['a text not null', "a glob '[A-C][0-9]*x'", [], ['sqlite']],
  ['[a b] text not null', "[a b] == 'only'", ["[a b] = 'only'"], ['sqlite']],
  ['a text not null', "json_valid(a) and json_type(a) = 'array'", [], ['sqlite']],
];

describe.each(DATABASES)('%s', (name) => {
  const place = useDatabase(name);
  const some = async (condition) => (await place.db('t').whereRaw(condition)).length > 0;

  // Nearly no random row passes these checks, and on a server a refused write would also leave a gap in the ids.
  it.each(READ.filter(([, , , only]) => !only || only.includes(name)))(
    'constructs %s: %s',
    async (columns, check, branches) => {
      await place.run(`create table t (id SERIAL, ${columns}, check (${check}))`);
      expect(await seedSql(place.db, 't', 80, { seed: 1 })).toMatchObject({ inserted: 80 });
      expect(Math.max(...(await place.db('t').pluck('id')))).toBe(80);
      for (const branch of branches) expect(await some(branch), branch).toBe(true);
    },
  );

  it("narrows a user's schema, and keeps to that too", async () => {
    await place.run(`create table t (age int not null check (age >= 90), code varchar(20) check (code like 'Q%'),
      status varchar(9) not null, paid date, check (status in ('open', 'paid', 'lost') and (status = 'paid') = (paid is not null)))`);
    const schema = Joi.object({
      age: Joi.number().integer().max(91).required(),
      code: Joi.string().alphanum().length(6).allow('').required(),
      status: Joi.valid('open', 'paid', 'void').required(),
      paid: Joi.date(),
    });
    const { records } = await seedSql(place.db, 't', schema, 60, { seed: 1, returning: name === 'sqlite' });
    for (const record of records ?? []) Joi.assert(record, schema);
    const rows = await place.db('t');
    expect(new Set(rows.map(({ age }) => age))).toEqual(new Set([90, 91]));
    expect(new Set(rows.map(({ status }) => status))).toEqual(new Set(['open', 'paid']));
    expect(rows.filter(({ code }) => !/^Q\w{5}$/.test(code))).toEqual([]);
  });

  it('fills the columns that a check needs and the schema lacks', async () => {
    await place.run('create table p (id int primary key)', 'insert into p values (7)');
    await place.run(
      'create table t (body text, a int, b int, check ((a is null) <> (b is null)), foreign key (a) references p (id))',
    );
    await seedSql(place.db, 't', row({ body: Joi.string() }), 20, { seed: 1 });
    expect([await some('a = 7'), await some('b is not null')]).toEqual([true, true]);
  });

  it('takes the branch that an override needs', async () => {
    await place.run(
      "create table t (status varchar(9) not null, paid date, check ((status = 'paid') = (paid is not null)))",
    );
    await seedSql(place.db, 't', 30, { seed: 1, overrides: { status: 'open' } });
    expect(await place.db('t').distinct()).toEqual([{ status: 'open', paid: null }]);
  });

  it('has the database judge what it cannot read, and what compares two foreign keys', async () => {
    await place.run(
      'create table p (id SERIAL)',
      `create table t (a int not null, b int not null, n int not null check ((n * n) % 10 = 6), primary key (a, b), check (a < b),
        foreign key (a) references p (id), foreign key (b) references p (id))`,
    );
    await seedSql(place.db, 'p', 30);
    await seedSql(place.db, 't', 100, { seed: 1 });
    expect(await countOf(place.db, 't')).toBe(100);
  });

  it('names a check that nothing passes, with a row and the cure, and shows no secret', async () => {
    await place.run(
      'create table t (n int not null, password varchar(30) not null, constraint odd check (n * n < 0 - length(password)))',
    );
    const error = await failure(seedSql(place.db, 't', 20, { seed: 1 }));
    expect(error.rule).toBe('odd');
    expect(error.message).toMatch(
      /the check "odd" \(.*n.* \* .*\) refused \d+ tries, such as \{ n: \d+, password: \*\*\* \}/,
    );
    expect(error.message).toContain('{ overrides: { n: …, password: … } }');
    expect(await countOf(place.db, 't')).toBe(0);
  });

  it('leaves it to the database to refuse a schema that contradicts a check', async () => {
    await place.run('create table t (n int not null, constraint big check (n > 10))');
    const error = await failure(seedSql(place.db, 't', row({ n: Joi.number().integer().min(1).max(5) }), 5));
    expect(error.message).toMatch(/the check "big" .* such as \{ n: [1-5] \}/);
  });

  it('redraws what a trigger refuses, with the values that it mentions', async () => {
    const condition = "new.state <> 'approved' or new.note is not null";
    await place.run(
      'create table t (id SERIAL, state varchar(20) not null, note varchar(50), n int)',
      ...refusing(name, 't', condition),
    );
    await seedSql(place.db, 't', 40, { seed: 1 });
    expect(await place.db('t').distinct('state', 'note')).toEqual([{ state: 'approved', note: null }]);
    expect(await countOf(place.db, 't')).toBe(40);
    expect((await place.db('t').distinct('n')).length).toBeGreaterThan(8);
  });

  it.each([
    ['at date not null', 'new.at < current_date'],
    ['n int not null', 'new.n / 1000 < 5000'],
    ['code varchar(99) not null', 'length(new.code) <> 64'],
  ])('tries other kinds of %s when a trigger refuses the usual ones', async (column, condition) => {
    await place.run(`create table t (${column})`, ...refusing(name, 't', condition));
    await seedSql(place.db, 't', 30, { seed: 1 });
    expect((await place.db('t').distinct()).length).toBeGreaterThan(3);
  });

  it('finds the parents that a trigger wants', async () => {
    await place.run(
      "create table p (id SERIAL, kind varchar(9) not null check (kind in ('a', 'b', 'c', 'd')))",
      'create table t (p_id int not null, foreign key (p_id) references p (id))',
      ...refusing(name, 't', "(select kind from p where id = new.p_id) <> 'c'"),
    );
    await seedSql(place.db, 'p', 40, { seed: 1 });
    await seedSql(place.db, 't', 40, { seed: 1 });
    expect(await place.db('t').join('p', 'p.id', 'p_id').pluck('kind')).toEqual(Array(40).fill('c'));
  });

  it('gives parents to a key that only a trigger enforces', async () => {
    await place.run(
      'create table books (id int primary key)',
      'insert into books values (70707), (80808)',
      'create table t (book int not null)',
    );
    await place.run(...refusing(name, 't', 'not exists (select 1 from books where id = new.book)'));
    await seedSql(place.db, 't', 20, { seed: 1 });
    expect(new Set(await place.db('t').pluck('book'))).toEqual(new Set([70707, 80808]));
  });
});

describe.each(among(...POSTGRES))('%s', (name) => {
  const place = useDatabase(name);

  it('reads the checks of domains, also beneath another and in an array', async () => {
    await place.run(
      "create domain code as text check (value ~ '^[A-Z]+$')",
      'create domain long_code as code check (octet_length(value) = 33)',
      'create domain debt as int not null check (value < -1000)',
      'create table t (id SERIAL, a long_code not null, b debt, c debt[] not null check (cardinality(c) > 1))',
    );
    await seedSql(place.db, 't', 30, { seed: 1 });
    expect(await place.db('t').max('id')).toEqual([{ max: 30 }]);
  });

  it('fills every partition, and follows a key that only the partitions declare', async () => {
    await place.run(
      'create table p (id int primary key)',
      'insert into p values (90909)',
      'create table t (at date not null, region text not null, p_ref int not null) partition by range (at)',
      "create table t1 partition of t for values from ('1980-01-01') to ('1980-02-01')",
      "create table t2 partition of t for values from ('2070-01-01') to ('2071-01-01') partition by list (region)",
      "create table t2a partition of t2 for values in ('eu', 'us')",
      'alter table t1 add foreign key (p_ref) references p',
    );
    await seedSql(place.db, 't', 40, { seed: 1 });
    expect(await countOf(place.db, 't1')).toBeGreaterThan(5);
    expect(await countOf(place.db, 't2a')).toBeGreaterThan(5);
    expect(await place.db('t').distinct().pluck('p_ref')).toEqual([90909]);
  });

  it.each([
    ['during tstzrange not null', 'during'],
    ['a timestamptz not null, b timestamptz not null', 'tstzrange(a, b)'],
    ['a date not null, b date not null', "daterange(a, b, '[]')"],
  ])('keeps periods apart: %s', async (columns, period) => {
    await place.run(`create table t (${columns}, exclude using gist (${period} with &&))`);
    await seedSql(place.db, 't', 100, { seed: 1 });
    expect(await place.db('t').whereRaw(`not isempty(${period})`)).toHaveLength(100);
  });
});

describe.each(among('mysql'))('%s', (name) => {
  const place = useDatabase(name);

  it('stops asking about a check that a query judges otherwise than the column does', async () => {
    await place.run('create table t (a varchar(30) collate utf8mb4_bin not null, check (a <> upper(a)))');
    await seedSql(place.db, 't', 1000, { seed: 1 });
    expect(await countOf(place.db, 't')).toBe(1000);
  });

  it.each([
    ['at date not null', 'range (year(at)) (partition a values less than (1950))'],
    ['n int not null', 'list (n) (partition a values in (70001, 70002), partition b values in (80000))'],
  ])('keeps within its partitions: %s', async (column, partitions) => {
    await place.run(`create table t (${column}) partition by ${partitions}`);
    await seedSql(place.db, 't', 30, { seed: 1 });
    expect(await countOf(place.db, 't')).toBe(30);
  });
});
