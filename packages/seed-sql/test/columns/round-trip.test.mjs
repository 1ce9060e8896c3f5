// Any value, into any column, in any time zone: it is refused, or it reads back as the same value.
import { SeedError, seedSql } from '@joinery/seed-sql';
import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { among, useDatabase } from '../databases.mjs';

const RUNS = Number(process.env.ROUND_TRIPS ?? 25);
const ZONES = ['UTC', 'America/New_York', 'Asia/Kathmandu', 'Australia/Lord_Howe', 'Pacific/Kiritimati'];

const pad = (number) => String(Math.abs(number)).padStart(2, '0');
const dates = fc.oneof(
  fc.date({ min: new Date('1900-01-01'), max: new Date('2100-01-01'), noInvalidDate: true }),
  fc.integer({ min: -20_000, max: 30_000 }).map((days) => new Date(days * 86_400_000)),
  fc.integer({ min: 0, max: 2 ** 31 }).map((seconds) => new Date(seconds * 1000)),
  // The hours in which clocks change.
  fc
    .constantFrom('2024-11-03T06:30Z', '2024-11-03T05:30Z', '2024-03-10T07:00Z', '2024-04-06T15:10Z')
    .map((text) => new Date(text)),
);
const isoTexts = fc.oneof(
  dates.map((date) => date.toISOString()),
  dates.map((date) => date.toISOString().slice(0, 10)),
  fc
    .tuple(dates, fc.integer({ min: -12, max: 12 }))
    .map(([date, hours]) =>
      new Date(+date + hours * 3_600_000).toISOString().replace('Z', `${hours < 0 ? '-' : '+'}${pad(hours)}:00`),
    ),
);
const decimals = fc
  .tuple(fc.integer({ min: -99_999, max: 99_999 }), fc.nat(4))
  .map(([units, places]) => units / 10 ** places);
const bigints = fc.bigInt({ min: -(2n ** 65n), max: 2n ** 65n });
const numbers = fc.oneof(
  fc.integer({ min: -2, max: 300 }),
  decimals,
  decimals.map(String),
  fc.double(),
  bigints,
  bigints.map(String),
);
const texts = fc.oneof(
  fc.string({ maxLength: 6 }),
  fc.string({ unit: 'binary', maxLength: 4 }),
  fc.constantFrom('007', '1e3', ' 5', '0x10', 'true', 'NULL', '\\N', 'a', 'b ', '1', ''),
);
const bytes = fc.uint8Array({ maxLength: 5 }).map((array) => Buffer.from(array));
const json = fc.json({ maxDepth: 2 }).map((text) => [JSON.parse(text)]);
const anything = fc.oneof(dates, isoTexts, numbers, texts, bytes, json, fc.boolean(), fc.uuid());

const asText = (value) =>
  value instanceof Date ? value.toISOString() : Array.isArray(value) ? JSON.stringify(value) : String(value);
const asDigits = (value) => {
  const text =
    typeof value === 'string' || typeof value === 'bigint'
      ? String(value)
      : Number(value).toLocaleString('en-US', { useGrouping: false, maximumSignificantDigits: 17 });
  return text
    .replace(/(\.\d*?)0+$/, '$1')
    .replace(/\.$/, '')
    .replace(/^-0$/, '0')
    .replace('∞', 'Infinity');
};
const asJson = (value) => JSON.parse(JSON.stringify(value));

/** For each kind of column: the values that suit it, and what must be the same in a value and in what is read back. */
const KINDS = {
  text: [texts, asText],
  padded: [texts, asText, (read) => read.replace(/ +$/, '')],
  number: [numbers, asDigits],
  boolean: [fc.boolean(), String, String],
  moment: [fc.oneof(dates, isoTexts), (value) => new Date(value).getTime()],
  day: [
    fc.oneof(dates, isoTexts),
    (value) => new Date(value).getTime(),
    (read) => Date.UTC(read.getFullYear(), read.getMonth(), read.getDate()),
  ],
  bytes: [bytes, (value) => (Buffer.isBuffer(value) ? value : Buffer.from(asText(value))).toString('hex')],
  json: [json, asJson, (read) => asJson(read)],
  jsonText: [json, asJson, (read) => asJson(JSON.parse(read))],
  numbers: [fc.array(decimals), (list) => list.flat(9).map((one) => one && asDigits(one))],
  texts: [
    fc.array(texts),
    (list) =>
      typeof list === 'string'
        ? list
        : list.flat(9).map((one) => (one === null ? one : typeof one === 'object' ? JSON.stringify(one) : String(one))),
  ],
  // SQLite keeps dates and booleans as numbers, and reads a small integer as a bigint here.
  loose: [
    texts,
    (value) =>
      typeof value === 'string' || typeof value === 'bigint' || Array.isArray(value)
        ? asText(value)
        : Buffer.isBuffer(value)
          ? value
          : String(Number(value)),
  ],
};
KINDS.boolean[1] = (value) => String(value === 'true' || (value !== 'false' && Boolean(value)));

const COLUMNS = {
  postgres: {
    text: ['text', 'varchar(3)', 'name'],
    padded: ['char(4)'],
    number: ['smallint', 'bigint', 'numeric', 'numeric(5, 2)', 'numeric(40, 20)', 'real', 'double precision'],
    boolean: ['boolean'],
    moment: ['timestamp', 'timestamp(0)', 'timestamptz(2)'],
    day: ['date'],
    bytes: ['bytea'],
    json: ['json', 'jsonb'],
    numbers: ['numeric(6, 2)[]'],
    texts: ['varchar(4)[]'],
  },
  mysql: {
    text: ['tinytext', 'varchar(3)', 'varchar(9) character set latin1', "enum('1', 'a', '0', 'true')"],
    padded: ['char(4)'],
    number: [
      'tinyint',
      'bigint unsigned',
      'decimal(5, 2)',
      'decimal(60, 25)',
      'float',
      'double',
      'double(7, 2)',
      'year',
    ],
    moment: ['datetime', 'datetime(3)', 'timestamp(2) null'],
    day: ['date'],
    bytes: ['binary(3)', 'varbinary(4)', 'blob'],
    jsonText: ['json'],
  },
  sqlite: {
    text: ['text', 'varchar(3)'],
    number: ['integer', 'real', 'decimal(5, 2)', 'numeric'],
    jsonText: ['json'],
    loose: ['string', 'datetime', 'boolean', 'blob', ''],
  },
};

afterEach(() => vi.unstubAllEnvs());

describe.each(among('postgres', 'mysql', 'sqlite'))('%s', (name) => {
  const place = useDatabase(name);
  const columns = Object.entries(COLUMNS[name]).flatMap(([kind, types]) => types.map((type) => [type, kind]));

  /** Big numbers are read whole, and MySQL is as lax as it can be. */
  async function connect() {
    if (name === 'sqlite') return { db: place.db, options: { safeIntegers: true } };
    const db = place.another({ supportBigNumbers: true, bigNumberStrings: true, jsonStrings: true });
    if (name === 'mysql') await db.raw("set sql_mode = ''");
    return { db, options: {} };
  }

  it.each(columns)('keeps or refuses what goes into "%s"', async (type, kind) => {
    const [suitable, ofMade, ofRead = ofMade] = KINDS[kind];
    await place.run(`create table t (id SERIAL, v ${type})`);
    const { db, options } = await connect();
    let kept = 0;
    const trip = async (made, zone, returning) => {
      vi.stubEnv('TZ', zone);
      const overrides = { v: () => made };
      const error = await seedSql(db, 't', {}, 1, { overrides, returning }).then(
        () => undefined,
        (caught) => caught,
      );
      const read = await db('t').options(options).pluck('v');
      await db('t').del();
      if (error)
        return expect([error instanceof SeedError, error.cause instanceof TypeError, read]).toEqual([true, false, []]);
      kept++;
      expect(read.map(ofRead)).toEqual([ofMade(made)]);
    };
    const values = fc.oneof(suitable, anything);
    const examples = type === 'year' ? [[2024, 'UTC', false]] : [];
    await fc.assert(
      fc.asyncProperty(values, fc.constantFrom(...ZONES), fc.boolean(), async (...args) => void (await trip(...args))),
      { seed: 11, numRuns: RUNS, examples },
    );
    expect(kept).toBeGreaterThan(0);
  });
});
