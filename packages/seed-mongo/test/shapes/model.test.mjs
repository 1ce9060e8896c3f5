import { factory } from '@joinery/core';
import { seedCollections, seedMongo } from '@joinery/seed-mongo';
import Joi from 'joi';
import { describe, expect, it, vi } from 'vitest';
import { failure, hexId, MONGOOSES, required, useMongoose } from '../setup.mjs';

const { string, number, date, array, object, binary, any } = Joi.types();
const iso = string.isoDate();
const uuid = string.uuid();
const named = required({ name: string.max(10) });
const list = (item) => array.items(item).min(1);

describe.each(MONGOOSES)('%s', (_, mongoose) => {
  const { Schema } = mongoose;
  const { Types } = Schema;
  const context = useMongoose(mongoose);
  const { model } = context;
  const raw = (Model) => Model.collection.find({}, { sort: { _id: 1 } }).toArray();

  const VALUES = [
    ['Date', iso],
    ['Date', string],
    ['Date', number],
    ['Date', any],
    ['UUID', uuid],
    ['UUID', string],
    ['Decimal128', number.precision(2)],
    ['Decimal128', string.pattern(/^[1-9]\d{20}\.\d\d$/)],
    ['ObjectId', string],
    ['BigInt', string.pattern(/^[1-8]\d{18}$/)],
    ['BigInt', number],
    ['Int32', number],
    ['Double', number.integer()],
    ['Number', string.pattern(/^\d{3}$/).allow('')],
    ['String', number],
    ['Boolean', string.valid('true', 'false')],
    ['Buffer', binary.min(1)],
  ].filter(([type]) => Types[type]);

  it.each(VALUES)('finds what it stored in a %s path, at any depth: %#', async (name, value) => {
    const type = Types[name];
    const inner = new Schema({ value: type });
    const Thing = model('Thing', { top: type, nested: { value: type }, list: [type], one: inner, many: [inner] });
    const within = object.keys({ value });
    const schema = required({ top: value, nested: within, list: list(value), one: within, many: list(within) });
    await seedMongo(Thing, schema, 10, { seed: 1 });
    const things = await Thing.find();
    expect(things).toHaveLength(10);
    for (const { _id, top, nested, list, one, many } of things) {
      const filter = {
        _id,
        top,
        'nested.value': nested.value,
        list: list[0],
        'one.value': one.value,
        'many.value': many[0].value,
      };
      expect(await Thing.countDocuments(filter)).toBe(1);
    }
  });

  it('stores the very times and digits that were made, in maps and lists of lists too', async () => {
    const Thing = model('Thing', {
      days: { type: Map, of: Date },
      prices: { type: Map, of: new Schema({ net: Types.Decimal128 }, { _id: false }) },
      grid: [[Date]],
    });
    const mapOf = (value) => object.pattern(/^[a-z]{3}$/, value).min(1);
    const schema = required({ days: mapOf(iso), prices: mapOf({ net: number.precision(2) }), grid: list(list(date)) });
    await seedMongo(Thing, schema, 5, { seed: 1 });
    const each = (map, change) => Object.fromEntries(Object.entries(map).map(([key, value]) => [key, change(value)]));
    expect((await raw(Thing)).map(({ _id, ...rest }) => rest)).toEqual(
      factory(schema, { seed: 1, form: 'output' })
        .buildList(5)
        .map(({ days, prices, grid }) => ({
          days: each(days, (day) => new Date(day)),
          prices: each(prices, ({ net }) => ({ net: mongoose.Types.Decimal128.fromString(String(net)) })),
          grid,
        })),
    );
  });

  it('stores an alias at its path, whose unique index then counts', async () => {
    const Thing = model('Thing', {
      n: { type: Number, alias: 'number', unique: true },
      name: { f: { type: String, alias: 'name.first' } },
      lines: [new Schema({ d: { type: Date, alias: 'day' } }, { _id: false })],
    });
    const schema = required({
      number: number.integer().min(1).max(20),
      name: { first: string },
      lines: array.items({ day: iso }).length(1),
    });
    await seedMongo(Thing, schema, 20);
    const stored = await raw(Thing);
    expect(new Set(stored.map(({ n }) => n)).size).toBe(20);
    expect(stored[0]).toEqual({
      _id: expect.anything(),
      n: expect.any(Number),
      name: { f: expect.any(String) },
      lines: [{ d: expect.any(Date) }],
    });
    expect((await failure(seedMongo(Thing, required({ n: number, number }), 1))).message).toContain(
      'is an alias of "n"',
    );
  });

  it.each(['String', 'Number', 'UUID', 'Date', 'Decimal128', 'BigInt', 'ObjectId'].filter((name) => Types[name]))(
    'makes an _id of type %s from the seed, and cleans up by it',
    async (name) => {
      const Thing = model('Thing', { _id: Types[name], name: String });
      await seedMongo(Thing, named, 5, { seed: 1 });
      const first = await raw(Thing);
      const { cleanup } = await seedMongo(Thing, named, 5, { seed: 1, returning: true });
      const found = await Promise.all((await Thing.find()).map(({ _id }) => Thing.countDocuments({ _id })));
      expect(found).toEqual(Array(10).fill(1));
      await cleanup();
      expect(await raw(Thing)).toEqual(first);
      await seedMongo(Thing, named, 5, { seed: 1, truncate: true });
      expect(await raw(Thing)).toEqual(first);
    },
  );

  it('keeps a hex _id as text where the model says so, and asks for one that is an object', async () => {
    const Thing = model('Thing', { _id: String });
    const { records } = await seedMongo(Thing, required({ _id: hexId }), 3, { returning: true });
    expect(await Thing.countDocuments({ _id: { $in: records.map(({ _id }) => String(_id)) } })).toBe(3);
    const Pair = model('Pair', { _id: { day: Date, n: Number } });
    expect((await failure(seedMongo(Pair, object, 1))).message).toContain('Add it to the schema');
    await seedMongo(Pair, required({ _id: { day: iso, n: number } }), 1);
    expect((await raw(Pair))[0]._id.day).toBeInstanceOf(Date);
  });

  it('gives subdocuments distinct ids that follow from the seed', async () => {
    const lines = [new Schema({ n: Number })];
    const Thing = model('Thing', { lines, note: new Schema({ n: Number }, { _id: false }) });
    await Thing.init();
    await Thing.collection.createIndex({ 'lines._id': 1 }, { unique: true });
    const schema = required({ lines: array.items({ n: number }).length(3), note: { n: number } });
    await seedMongo(Thing, schema, 4, { seed: 1 });
    const first = await raw(Thing);
    expect(new Set(first.flatMap((one) => one.lines.map(({ _id }) => _id.toHexString()))).size).toBe(12);
    expect(Object.keys(first[0].note)).toEqual(['n']);
    await seedMongo(Thing, schema, 4, { seed: 1, truncate: true });
    expect(await raw(Thing)).toEqual(first);
  });

  it('casts a schema that holds itself', async () => {
    const node = new Schema({ at: Date });
    node.add({ children: [node] });
    const Thing = model('Thing', { root: node });
    await seedMongo(Thing, required({ root: { children: list({ children: list({ at: iso }) }) } }), 1);
    expect((await raw(Thing))[0].root.children[0].children[0].at).toBeInstanceOf(Date);
  });

  it('follows lowercase and trim as queries do, and runs no setter, default, validator or hook', async () => {
    const spy = vi.fn();
    const secret = { type: String, set: spy, validate: spy };
    const schema = new Schema({
      name: { type: String, lowercase: true, trim: true },
      secret,
      inner: new Schema({ secret }, { _id: false }),
      role: { type: String, default: spy },
    });
    const Thing = context.connection.model('Thing', schema.pre('save', spy).pre('insertMany', spy));
    const overrides = { name: ' Ada ', secret: 'a', inner: { secret: 'b' } };
    await seedMongo(Thing, required({ name: string, secret: string, inner: { secret: string } }), 1, { overrides });
    expect(spy).not.toHaveBeenCalled();
    expect(await raw(Thing)).toEqual([{ _id: expect.anything(), ...overrides, name: 'ada' }]);
    expect(await Thing.countDocuments({ name: ' Ada ' })).toBe(1);
  });

  it.each([
    [Number, '9007199254740993'],
    [Number, '01234'],
    [Number, ''],
    [Number, 'many'],
    [Date, 1.5],
    [Date, '2024-01-01T00:00:00.123456Z'],
    [Date, '2023-02-31'],
    [String, new Date(1)],
    [Buffer, 300],
    [Types.ObjectId, 'twelve chars'],
    [{ type: Map, of: Number }, { 'a.b': 1 }],
    [new Schema({ n: Number }), 5],
  ])('refuses a value that the cast would change: %#', async (type, value) => {
    const Thing = model('Thing', { value: type });
    const error = await failure(seedMongo(Thing, { value: any }, 1, { overrides: { value } }));
    expect(error.message).toMatch(/"value" is .* in the model.*Nothing was written/);
  });

  it('takes an override for a key that only the model has', async () => {
    const Thing = model('Thing', { name: String, owner: Types.ObjectId, tags: [String] });
    const owner = new mongoose.Types.ObjectId();
    await seedMongo(Thing, named, 3, { overrides: { owner: String(owner), tags: ['a'] } });
    await seedMongo(Thing, named, 2, { overrides: { owner } });
    expect([await Thing.countDocuments({ owner }), await Thing.countDocuments({ tags: 'a' })]).toEqual([5, 3]);
    expect((await failure(seedMongo(Thing, named, 1, { overrides: { colour: 'red' } }))).message).toContain('colour');
  });

  it('takes such an override inside an object too', async () => {
    const Thing = model('Thing', { address: { city: String, since: Date } });
    const overrides = { address: { since: '2020-01-01' } };
    await seedMongo(Thing, required({ address: { city: string } }), 2, { overrides });
    expect(await raw(Thing)).toMatchObject(
      Array(2).fill({ address: { city: expect.any(String), since: new Date('2020-01-01') } }),
    );
  });

  describe('with discriminators', () => {
    function kinds() {
      const User = model('User', { name: String }, { discriminatorKey: 'role' });
      const Admin = User.discriminator(
        'Admin',
        new Schema({ since: Date, level: { type: Number, unique: true } }),
        'admin',
      );
      return { User, Admin, Customer: User.discriminator('Customer', new Schema({})) };
    }
    const admin = named.keys({ since: iso, level: number.integer() });

    it('writes its key, and truncates only its kind', async () => {
      const { User, Admin, Customer } = kinds();
      await Customer.create({ name: 'real' });
      await seedMongo(Admin, admin, 3);
      const announced = [];
      const options = { truncate: true, beforeTruncate: (counts) => announced.push(...Object.values(counts)) };
      expect(await seedMongo(Admin, admin.keys({ role: string }), 10, options)).toMatchObject({ deleted: 3 });
      expect(announced).toEqual([3]);
      expect([await Customer.countDocuments(), await Admin.countDocuments({ since: { $gt: 0 } })]).toEqual([1, 10]);
      expect((await failure(seedMongo(Admin, admin, 1, { overrides: { role: 'Customer' } }))).message).toContain(
        "is 'admin'",
      );
      expect((await seedMongo(User, named, 0, { truncate: true })).deleted).toBe(11);
    });

    it('casts each document of the base model, and each subdocument, by its kind', async () => {
      const { User, Admin } = kinds();
      await seedMongo(User, admin.keys({ role: string.valid('admin') }), 4);
      expect(await Admin.countDocuments({ since: { $gt: 0 } })).toBe(4);
      const log = new Schema({ events: [new Schema({}, { discriminatorKey: 'kind' })] });
      log.path('events').discriminator('Click', new Schema({ at: Date }));
      const Log = context.connection.model('Log', log);
      await seedMongo(Log, required({ events: list({ kind: string.valid('Click'), at: iso }) }), 1);
      expect((await raw(Log))[0].events[0].at).toBeInstanceOf(Date);
    });

    it('refers to one kind or to all, whatever the order of the plan', async () => {
      const { Admin, Customer } = kinds();
      const Post = model('Post', { author: Types.ObjectId });
      await seedCollections(
        context.connection,
        {
          Post: { schema: required({ author: hexId }), count: 60, references: { author: 'User._id' } },
          Customer: { schema: named, count: 3, references: { contact: 'Admin._id' } },
          Admin: { schema: admin, count: 2 },
        },
        { seed: 1 },
      );
      expect(new Set((await raw(Post)).map(({ author }) => String(author))).size).toBe(5);
      const admins = (await Admin.find()).map(({ _id }) => _id);
      expect(await Customer.collection.countDocuments({ contact: { $in: admins } })).toBe(3);
    });
  });

  it('takes models’ names in a plan, in references and in per', async () => {
    const User = model('User', { _id: Number, name: String, c: { type: String, alias: 'code' } });
    const Post = model('Post', { author: Number, code: String, readers: [Number] });
    const references = { author: 'User._id', code: 'User.code', readers: 'users._id' };
    const { inserted } = await seedCollections(context.connection, {
      Post: { schema: required({ code: string }), per: { parent: 'User', key: 'author', min: 2, max: 2 }, references },
      User: { schema: named.keys({ code: string.valid('x') }), count: 3 },
    });
    expect([inserted, await User.countDocuments()]).toEqual([{ Post: 6, User: 3 }, 3]);
    expect((await raw(Post)).map(({ author, code, readers }) => [author, code, readers.length])).toEqual(
      [1, 1, 2, 2, 3, 3].map((author) => [author, 'x', 1]),
    );
    for (const [to, message] of [
      ['Usr._id', 'did you mean "User"'],
      ['User.nick', 'nothing in "User" has "nick"'],
    ])
      expect((await failure(seedMongo(Post, { author: number }, 1, { references: { author: to } }))).message).toContain(
        message,
      );
  });

  it('takes no parent whose key its own path would change', async () => {
    await model('Country', { _id: String }).create([{ _id: 'NO' }, { _id: 'se' }]);
    const City = model('City', { country: { type: String, lowercase: true } });
    await seedMongo(City, required({ country: string }), 10, { references: { country: 'Country._id' } });
    expect(await City.countDocuments({ country: 'se' })).toBe(10);
  });

  it('closes a cycle of models whose ids the schemas know only as text', async () => {
    const User = model('User', { t: { type: Types.ObjectId, alias: 'team' }, boss: Types.ObjectId });
    const Team = model('Team', { owner: Types.ObjectId });
    await seedCollections(
      context.connection,
      {
        User: {
          schema: { team: string, boss: string.required() },
          count: 20,
          references: { team: 'Team._id', boss: 'User._id' },
        },
        Team: { schema: required({ owner: string }), count: 1, references: { owner: 'User._id' } },
      },
      { seed: 1 },
    );
    const [[team], users] = [await raw(Team), await raw(User)];
    expect(new Set(users.flatMap(({ t }) => t?.toHexString() ?? []))).toEqual(new Set([String(team._id)]));
    expect(users.map(({ _id }) => _id)).toEqual(expect.arrayContaining(users.map(({ boss }) => boss)));
  });

  it('keeps text dates alive under a path’s expires', async () => {
    const Session = model('Session', { at: { type: Date, expires: '7d' } });
    await seedMongo(Session, required({ at: iso }), 30);
    expect(await Session.countDocuments({ at: { $gt: Date.now() - 6 * 864e5, $lte: Date.now() } })).toBe(30);
  });
});
