import { seedCollections, seedMongo } from '@joinery/seed-mongo';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { DRIVERS, failure, hexId, required, useDriver } from './setup.mjs';

const { string, number, date, array, object, binary, any } = Joi.types();

describe.each(DRIVERS)('%s', (_, driver) => {
  const { Long, UUID, Decimal128, Double, ObjectId, Binary } = driver;
  const { db, things, all, commands } = useDriver(driver);
  const parents = db.collection('parents');

  it.each([
    [Long.fromString('9007199254740993'), string],
    [Long.fromInt(5), number],
    [new Double(5), number],
    [Decimal128.fromString('1.50'), number],
    [Decimal128.fromString('0.1234567890123456789012345'), string],
    [new UUID('3b241101-e2bb-4255-8caf-4136c566a962'), string.uuid()],
    [new Binary(Buffer.from('abc'), 128), binary],
    [new Date(1234), string.isoDate()],
    [new Date(1234), date],
    ['0123456789abcdef01234567', hexId],
    [new ObjectId(), any],
    [{ shop: new ObjectId(), n: Long.fromInt(1) }, object],
  ])('gives the key %o back exactly as it came', async (_id, key) => {
    await parents.insertOne({ _id });
    const references = { one: 'parents._id', 'lines.many': 'parents._id' };
    const schema = required({ one: key, lines: array.items({ many: array.items(key).length(1) }).length(1) });
    await seedMongo(things, schema, 1, { references });
    await seedCollections(db, {
      things: { schema, references, per: { parent: 'parents', key: 'one', min: 1, max: 1 } },
    });
    const found = (await all('things', { promoteValues: false })).flatMap(({ one, lines }) => [one, lines[0].many[0]]);
    expect(found).toStrictEqual(Array(4).fill(_id));
  });

  it('does not round a long for a schema that wants a number', async () => {
    await parents.insertOne({ _id: Long.fromString('9007199254740993') });
    const error = await failure(
      seedMongo(things, required({ one: number.unsafe() }), 1, { references: { one: 'parents._id' } }),
    );
    expect(error.message).toContain('the schema accepts none');
  });

  it('reads a sample of many parents, past those that have no key', async () => {
    await parents.insertMany(
      Array.from({ length: 9000 }, (_, _id) => ({ _id, at: { codes: _id < 1500 ? [] : [_id] } })),
    );
    await seedMongo(things, required({ one: number, code: number }), 3, {
      references: { one: 'parents._id', code: 'parents.at.codes' },
    });
    const reads = commands.filter(({ find, sort, projection }) => find === 'parents' && sort && projection);
    expect(reads.map(({ limit }) => limit)).toEqual([1000, 1000, 4000]);
    expect(await things.countDocuments({ code: { $gte: 1500 } })).toBe(3);
  });

  it.each([
    [{ one: 'parent._id' }, 'no collection or model is called "parent"'],
    [{ one: 'parents.code' }, 'nothing in "parents" has "code"'],
    [{ 'one.two': 'parents._id' }, 'the schema has no such key'],
  ])('refuses the reference %j, though its key may be empty', async (references, message) => {
    await parents.insertOne({});
    expect((await failure(seedMongo(things, { one: hexId }, 1, { references }))).message).toContain(message);
  });

  it.each(['things', 'parents'])('fills two late references to %s inside one object', async (name) => {
    const references = { 'pair.a': `${name}._id`, 'pair.b': `${name}._id` };
    const { records } = await seedCollections(
      db,
      {
        things: { schema: required({ pair: { a: hexId, b: hexId } }), count: 6, references },
        parents: { schema: required({ thing: hexId }), count: 2, references: { thing: 'things._id' } },
      },
      { returning: true },
    );
    const keys = records.things.flatMap(({ pair }) => [pair.a, pair.b]);
    expect(records[name].map(({ _id }) => _id)).toEqual(expect.arrayContaining(keys));
  });

  it('makes the root of a tree its own parent if it must have one', async () => {
    await seedMongo(things, required({ parent: hexId }), 10, { references: { parent: 'things._id' } });
    const [root, ...others] = await all();
    expect(root.parent).toEqual(root._id);
    expect(others.filter(({ _id, parent }) => String(parent) < String(_id))).toHaveLength(9);
  });
});
