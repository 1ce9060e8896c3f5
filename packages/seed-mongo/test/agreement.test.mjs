import { seedCollections, seedMongo } from '@joinery/seed-mongo';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { DRIVERS, hexId, required, useDriver } from './setup.mjs';

const { number, date, array } = Joi.types();

describe.each(DRIVERS)('%s', (_, driver) => {
  const { db } = useDriver(driver);
  const all = (name) => db.collection(name).find().toArray();
  const finder = async (name) => {
    const byId = new Map((await all(name)).map((document) => [String(document._id), document]));
    return (id) => byId.get(String(id));
  };
  const ofTeam = (count) => ({
    schema: required({ team: hexId, createdAt: date }),
    count,
    references: { team: 'teams._id' },
  });
  const parents = { teams: { schema: required({ createdAt: date }), count: 6 }, users: ofTeam(40), labels: ofTeam(40) };
  const task = required({ team: hexId, owner: hexId, labels: array.items(hexId).min(1), createdAt: date });
  const references = { team: 'teams._id', owner: 'users._id', labels: 'labels._id' };

  it.each([
    [
      'in one plan',
      () => seedCollections(db, { ...parents, tasks: { schema: task, count: 100, references } }, { seed: 1 }),
    ],
    [
      'in a later call',
      async () => {
        await seedCollections(db, parents, { seed: 1 });
        await seedMongo(db.collection('tasks'), task, 100, { references, seed: 1 });
      },
    ],
  ])('a document is of its parents’ team, and no older than they are, %s', async (_, seed) => {
    await seed();
    const [user, label, tasks] = [await finder('users'), await finder('labels'), await all('tasks')];
    expect(tasks).toHaveLength(100);
    for (const one of tasks) {
      for (const parent of [user(one.owner), ...one.labels.map(label)]) {
        expect(String(parent.team)).toBe(String(one.team));
        expect(one.createdAt >= parent.createdAt).toBe(true);
      }
    }
  });

  it('an item reads its product, and a customer sums the orders', async () => {
    const price = Joi.number().meta({ generate: ({ related }) => related.product.price });
    await seedCollections(db, {
      products: { schema: required({ price: number }), count: 20 },
      customers: { schema: required({ spent: number }), count: 10, totals: { spent: { sum: 'orders.total' } } },
      orders: {
        schema: required({
          customer: hexId,
          total: number,
          items: array.items(required({ product: hexId, price })).min(1),
        }),
        count: 40,
        references: { customer: 'customers._id', 'items.product': 'products._id' },
        totals: { total: { sum: 'items.price' } },
      },
    });
    const [product, orders] = [await finder('products'), await all('orders')];
    const sum = (list, pick) => list.reduce((total, one) => total + pick(one), 0);
    for (const { total, items } of orders) expect(total).toBeCloseTo(sum(items, (item) => product(item.product).price));
    for (const { _id, spent } of await all('customers'))
      expect(spent).toBeCloseTo(sum(orders, (order) => (_id.equals(order.customer) ? order.total : 0)));
  });
});
