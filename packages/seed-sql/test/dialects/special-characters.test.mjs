// COPY and LOAD DATA each have characters of their own to escape. A text with just one of them takes no other's way.
import { seedSql } from '@joinery/seed-sql';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { DATABASES, row, useDatabase } from '../databases.mjs';

const TEXTS = ['a\rb', '\r', 'a\nb', 'a\tb', 'a\\b', '\\N', '\\.', '"', "'", ',', '{}', 'NULL'];
/** Enough rows for each database's way of writing in bulk. */
const COUNT = 50 * TEXTS.length;

describe.each(DATABASES)('%s', (name) => {
  const place = useDatabase(name);

  it('stores a text with one special character as it is', async () => {
    await place.run('create table t (n int, body text)');
    const textAt = (index) => TEXTS[index % TEXTS.length];
    const overrides = { n: ({ index }) => index, body: ({ index }) => textAt(index) };
    await seedSql(place.db, 't', row({ n: Joi.number(), body: Joi.string() }), COUNT, { overrides });
    expect(await place.db('t').orderBy('n').pluck('body')).toEqual(Array.from({ length: COUNT }, (_, i) => textAt(i)));
  });
});
