// The workloads as each other tool would have them written.
import { faker } from '@faker-js/faker/locale/en';
import fc from 'fast-check';
import { generateSync } from 'json-schema-faker';
import { zocker } from 'zocker';
import { z } from 'zod';

const ROLES = ['user', 'editor', 'admin'];
const [from, to] = [new Date('2015-01-01'), new Date('2025-01-01')];

export function fakerUser() {
  const firstName = faker.person.firstName();
  const lastName = faker.person.lastName();
  return {
    id: faker.string.uuid(),
    username: `${firstName}${lastName}`.replace(/[^a-z\d]/gi, '').slice(0, 30),
    firstName,
    lastName,
    email: faker.internet.email({ firstName, lastName }),
    age: faker.number.int({ min: 18, max: 120 }),
    role: faker.helpers.arrayElement(ROLES),
    active: faker.datatype.boolean(),
    balance: faker.number.float({ min: 0, max: 10000, fractionDigits: 2 }),
    createdAt: faker.date.between({ from, to }),
  };
}

const three = (make) => [make(), make(), make()];

const fakerOrder = () => ({
  id: faker.string.uuid(),
  reference: `ORD-${faker.string.numeric(8)}`,
  status: faker.helpers.arrayElement(['open', 'paid', 'shipped']),
  items: three(() => ({
    sku: `${faker.string.alpha({ length: 3, casing: 'upper' })}-${faker.string.numeric(4)}`,
    quantity: faker.number.int({ min: 1, max: 100 }),
    price: Number(faker.commerce.price()),
  })),
  address: {
    street: faker.location.streetAddress(),
    city: faker.location.city(),
    zip: faker.location.zipCode('#####'),
  },
});

function fakerBooking() {
  const method = faker.helpers.arrayElement(['card', 'paypal']);
  const start = faker.date.between({ from: '2024-01-01', to });
  const password = faker.internet.password({ length: 12, prefix: 'Aa1' });
  return {
    method,
    ...(method === 'card'
      ? { card: faker.finance.creditCardNumber('visa').replaceAll('-', '') }
      : { paypal: faker.internet.email() }),
    from: start,
    to: faker.date.soon({ days: 14, refDate: start }),
    password,
    again: password,
  };
}

function fakerArticle() {
  const title = faker.lorem.sentence();
  return {
    title,
    slug: faker.helpers.slugify(title.slice(0, -1)).toLowerCase(),
    body: faker.lorem.paragraph(),
    tags: three(() => faker.word.noun()),
    image: faker.image.url(),
    author: { name: faker.person.fullName(), email: faker.internet.email(), company: faker.company.name() },
    publishedAt: faker.date.past(),
  };
}

function fakerProduct() {
  const createdAt = faker.date.between({ from, to });
  return {
    sku: faker.string.alphanumeric(8),
    name: faker.commerce.productName(),
    description: faker.commerce.productDescription(),
    category: faker.commerce.department(),
    price: Number(faker.commerce.price()),
    stock: faker.number.int(300),
    color: faker.color.human(),
    createdAt,
    updatedAt: faker.date.between({ from: createdAt, to }),
  };
}

export const handWritten = {
  user: fakerUser,
  order: fakerOrder,
  booking: fakerBooking,
  article: fakerArticle,
  product: fakerProduct,
};

function jsonSchemaFakerUser(schema) {
  const json = schema['~standard'].jsonSchema.input();
  json.properties.username.pattern = '^[a-zA-Z0-9]{3,30}$';
  let seed = 0;
  return () => generateSync(json, { seed: seed++, minDateTime: from.toISOString(), maxDateTime: to.toISOString() });
}

function zockerUser() {
  const generator = zocker(
    z.object({
      id: z.uuidv4(),
      username: z.string().regex(/^[a-zA-Z0-9]{3,30}$/),
      firstName: z.string().min(1).max(50),
      lastName: z.string().min(1).max(50),
      email: z.email(),
      age: z.number().int().min(18).max(120),
      role: z.enum(ROLES),
      active: z.boolean(),
      balance: z.number().min(0).max(10000),
      createdAt: z.date().min(from).max(to),
    }),
  );
  return () => generator.generate();
}

function fastCheckUser() {
  const arbitrary = fc.record({
    id: fc.uuid({ version: 4 }),
    username: fc.stringMatching(/^[a-zA-Z0-9]{3,30}$/),
    firstName: fc.string({ minLength: 1, maxLength: 50 }),
    lastName: fc.string({ minLength: 1, maxLength: 50 }),
    email: fc.stringMatching(/^[a-z]{3,10}@example\.com$/),
    age: fc.integer({ min: 18, max: 120 }),
    role: fc.constantFrom(...ROLES),
    active: fc.boolean(),
    balance: fc.double({ min: 0, max: 10000, noNaN: true }),
    createdAt: fc.date({ min: from, max: to, noInvalidDate: true }),
  });
  let ready = [];
  return () => {
    if (ready.length === 0) ready = fc.sample(arbitrary, 200);
    return ready.pop();
  };
}

export const userPeers = (schema) => ({
  'fast-check': fastCheckUser(),
  'json-schema-faker': jsonSchemaFakerUser(schema),
  zocker: zockerUser(),
});
