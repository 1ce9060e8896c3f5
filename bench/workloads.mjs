// The schemas of the tests, and two that are mostly text.
import tested from '../packages/core/test/schemas/workloads.cjs';

export function workloads(Joi) {
  const { string, number, date, array } = Joi.types();
  const all = (keys) =>
    Joi.object(Object.fromEntries(Object.entries(keys).map(([key, one]) => [key, Joi.compile(one).required()])));
  const article = all({
    title: string.max(120),
    slug: string.pattern(/^[a-z0-9-]+$/),
    body: string,
    tags: array.length(3).items(string),
    image: string.uri(),
    author: all({ name: string, email: string.email(), company: string }),
    publishedAt: date,
  });
  const product = all({
    sku: string.alphanum().length(8),
    name: string.max(100),
    description: string.max(500),
    category: string,
    price: number.positive().precision(2),
    stock: number.integer().min(0),
    color: string,
    createdAt: date,
    updatedAt: date,
  });
  return { ...tested(Joi), article, product };
}
