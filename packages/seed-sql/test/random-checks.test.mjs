import { seedSql } from '@joinery/seed-sql';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { countOf, DATABASES, useDatabase } from './databases.mjs';

// No value that is drawn by chance comes near these, so a row passes only if the check was read rightly.
const NUMBERS = [-70001, 500001, 500002];
const TEXTS = ["'qx'", "'qxy'", "'zz'"];

const of = (...values) => fc.constantFrom(...values);
const words = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(' '));
const [number, column, comparison, not] = [
  of(...NUMBERS),
  of('a', 'b', 'c'),
  of('=', '<>', '<', '<=', '>', '>='),
  of('', 'not'),
];

const { condition } = fc.letrec((tie) => ({
  leaf: fc.oneof(
    words(column, comparison, number),
    words(number, comparison, column),
    words(column, not, 'between', number, 'and', number),
    words(column, not, 'in (', number, ',', number, ')'),
    words('coalesce(a, b)', comparison, number),
    words(of('a', 'b', 's'), 'is', not, 'null'),
    words('s', of('=', '<>'), of(...TEXTS)),
    words('s', not, 'like', of("'qx%'", "'_z'")),
    words('length(s)', comparison, of(2, 3)),
  ),
  condition: fc.oneof(
    { maxDepth: 3 },
    tie('leaf'),
    words('(', tie('condition'), of(') and (', ') or ('), tie('condition'), ')'),
    words('(', tie('condition'), ') and (', tie('condition'), ')'),
    words('not (', tie('condition'), ')'),
    words('(', tie('leaf'), of(') = (', ') <> ('), tie('leaf'), ')'),
    words('(', tie('condition'), ') is', not, of('true', 'false')),
    words('case when', tie('leaf'), 'then', tie('leaf'), 'else', tie('leaf'), 'end'),
  ),
}));

const listed = (name, values) =>
  `(${values.map((value) => `select ${value} as ${name}`).join(' union all ')}) all_${name}`;
const GRID = [
  listed('a', [...NUMBERS, 'null']),
  listed('b', [...NUMBERS, 'null']),
  listed('c', NUMBERS),
  listed('s', [...TEXTS, 'null']),
];

describe.each(DATABASES)('%s', (name) => {
  const place = useDatabase(name);

  it('fills a table under any check that some row is known to pass', async () => {
    const property = fc.asyncProperty(condition, async (check) => {
      const witnesses = await place.db
        .select(place.db.raw('1'))
        .fromRaw(GRID.join(', '))
        .whereRaw(`(${check}) is true`);
      fc.pre(witnesses.length > 0);
      await place.run(
        'drop table if exists t',
        `create table t (a int, b int, c int not null, s varchar(9), check (${check}))`,
      );
      await seedSql(place.db, 't', 12, { seed: 1 });
      expect(await countOf(place.db, 't')).toBe(12);
    });
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.RUNS ?? 60) });
  });
});
