import { order, product, user } from './schemas.mjs';

export default {
  users: { schema: user, count: 200, unique: ['email'] },
  products: { schema: product, count: 50, unique: ['sku'] },
  orders: {
    schema: order,
    per: { parent: 'users', min: 0, max: 5 },
    references: { userId: 'users.id', 'lines.productId': 'products.id' },
  },
};
