// A plan of three related tables. `scale` 1 makes 100,000 rows.
const Joi = require('joi');

const row = (keys) => Joi.object(keys).prefs({ presence: 'required' });
const id = Joi.number().integer().min(1);

exports.countsAt = (scale) => ({ users: 10_000 * scale, orders: 30_000 * scale, lines: 60_000 * scale });

exports.planFor = (names, counts) => ({
  [names.users]: {
    schema: row({ name: Joi.string().max(80), email: Joi.string().email(), createdAt: Joi.date() }),
    count: counts.users,
    subject: 'user',
  },
  [names.orders]: {
    schema: row({ userId: id, status: Joi.valid('placed', 'paid', 'shipped'), createdAt: Joi.date() }),
    count: counts.orders,
    subject: 'order',
  },
  [names.lines]: { schema: row({ orderId: id, quantity: id.max(5) }), count: counts.lines },
});
