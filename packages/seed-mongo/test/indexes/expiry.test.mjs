import { seedMongo } from '@joinery/seed-mongo';
import Joi from 'joi';
import { expect, it } from 'vitest';
import { DRIVERS, failure, required, useDriver } from '../setup.mjs';

const { date, array } = Joi.types();
const [HOUR, DAY] = [3600, 86_400];
const { things, all } = useDriver(DRIVERS[0][1]);
const expire = (path, expireAfterSeconds) => things.createIndex({ [path]: 1 }, { expireAfterSeconds, name: 'ttl' });
const secondsAhead = (time) => (time - Date.now()) / 1000;

it.each([
  [30 * DAY, date, DAY],
  [0, date, DAY],
  [60, date, HOUR],
  [HOUR, date, 600],
  [HOUR, date.max('now'), 600],
  [300, date.max('now'), 60],
  [0, date.greater('now'), DAY],
  [30 * DAY, date.default(new Date(0)).optional(), DAY],
])('gives documents time to live under expireAfterSeconds %i: %#', async (life, createdAt, least) => {
  await expire('createdAt', life);
  await seedMongo(things, required({ createdAt }), 50);
  const left = (await all()).map((one) => secondsAhead(one.createdAt) + life);
  expect(left.filter((seconds) => seconds > least - 30)).toHaveLength(50);
});

it.each([date, date.max('now')])(
  'spreads times of creation over the past, before the dates that follow: %#',
  async (createdAt) => {
    await expire('createdAt', 30 * DAY);
    await seedMongo(things, required({ createdAt, updatedAt: date.min(Joi.ref('createdAt')) }), 50);
    const stored = await all();
    expect(stored.filter(({ createdAt, updatedAt }) => createdAt <= Date.now() && createdAt <= updatedAt)).toHaveLength(
      50,
    );
    expect(new Set(stored.map(({ createdAt }) => Number(createdAt))).size).toBeGreaterThan(40);
  },
);

it('narrows every date of a nested list, as the earliest counts', async () => {
  await expire('visits.at', 0);
  await seedMongo(things, required({ visits: array.items({ at: array.items(date).min(2) }).min(1) }), 10);
  const times = (await all()).flatMap(({ visits }) => visits.flatMap(({ at }) => at));
  expect(Math.min(...times.map(secondsAhead))).toBeGreaterThan(HOUR);
});

it('names the index if no date is late enough, and leaves an override alone', async () => {
  await expire('at', 365 * DAY);
  const schema = required({ at: date.max('2020-01-01') });
  expect(await failure(seedMongo(things, schema, 1))).toMatchObject({ rule: 'ttl', inserted: 0 });
  const { records } = await seedMongo(things, schema, 1, { overrides: { at: new Date(0) }, returning: true });
  expect(records[0].at).toEqual(new Date(0));
});
