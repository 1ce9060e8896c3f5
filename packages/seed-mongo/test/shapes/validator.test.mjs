import { seedMongo } from '@joinery/seed-mongo';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { DRIVERS, failure, required, useDriver } from '../setup.mjs';

const { string, number, array, object, any } = Joi.types();

describe.each(DRIVERS)('%s', (_, driver) => {
  const { db, things, all } = useDriver(driver);
  const validate = (properties, more) =>
    db.createCollection('things', { validator: { $jsonSchema: { properties, ...more } } });
  const exact = () => all('things', { promoteValues: false });

  it.each([
    ['int', 'Int32', number],
    ['int', 'Int32', number.integer().min(2e9)],
    ['long', 'Long', number.integer().min(0).max(9)],
    ['long', 'Long', string.pattern(/^[1-8]\d{18}$/)],
    ['double', 'Double', number.integer()],
    ['decimal', 'Decimal128', number.precision(2)],
    [['null', 'long'], 'Long', number.integer()],
    [['int', 'long'], 'Long', number.integer().min(3e9)],
  ])('stores %s as %s at any depth: %#', async (bsonType, name, value) => {
    const type = { bsonType };
    await validate({
      top: type,
      lines: { bsonType: 'array', items: { properties: { list: { items: type } } } },
      map: { additionalProperties: type },
    });
    const schema = required({
      top: value,
      lines: array.items({ list: array.items(value).min(1) }).min(1),
      map: object.pattern(/^a$/, value).min(1),
    });
    await seedMongo(things, schema, 5, { seed: 1 });
    const values = (await exact()).flatMap(({ top, lines, map }) => [top, lines[0].list[0], map.a]);
    expect(values.map((one) => one._bsontype)).toEqual(Array(15).fill(name));
  });

  it('keeps every digit, and returns what a find does', async () => {
    await validate({ _id: { bsonType: 'long' }, big: { bsonType: 'long' }, price: { bsonType: 'decimal' } });
    const overrides = { big: '9007199254740993', price: 0.1 };
    const { records } = await seedMongo(things, object, 2, { overrides, returning: true });
    expect(records).toEqual(await all());
    expect([records[1]._id, String(records[1].big), String(records[1].price)]).toEqual([2, overrides.big, '0.1']);
  });

  it('takes the types of the branch that a document is meant for', async () => {
    const branch = (kind, bsonType) => ({ properties: { kind: { enum: [kind] }, n: { bsonType } } });
    await validate(
      { pair: { items: [{ bsonType: 'double' }, { bsonType: 'long' }] } },
      { oneOf: [branch('a', 'long'), branch('b', 'decimal')] },
    );
    const int = number.integer();
    await seedMongo(
      things,
      required({ kind: string.valid('a', 'b'), n: int, pair: array.ordered(int, int).length(2) }),
      20,
      { seed: 1 },
    );
    const found = (await exact()).map(({ kind, n, pair }) =>
      [kind, ...[n, ...pair].map((one) => one._bsontype)].join(),
    );
    expect(new Set(found)).toEqual(new Set(['a,Long,Double,Long', 'b,Decimal128,Double,Long']));
  });

  it('stores ids and dates that the schema has as text', async () => {
    await validate({ owner: { bsonType: 'objectId' }, at: { bsonType: 'date' } });
    await seedMongo(things, required({ owner: string, at: string.isoDate() }), 1);
    expect(await all()).toMatchObject([{ owner: expect.any(driver.ObjectId), at: expect.any(Date) }]);
  });

  it.each([
    ['int', 2 ** 31],
    ['long', 1.5],
    ['double', 2n ** 53n + 1n],
  ])('refuses to round to %s', async (bsonType, n) => {
    await validate({ n: { bsonType } });
    const error = await failure(seedMongo(things, { n: any }, 1, { overrides: { n } }));
    expect(error.message).toMatch(`"n" is of type ${bsonType} in the collection's validator`);
  });
});
