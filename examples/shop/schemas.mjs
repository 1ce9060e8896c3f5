import Joi from 'joi';

const id = Joi.string().guid({ version: 'uuidv4' }).required();

const address = Joi.object({
  street: Joi.string().max(80).required(),
  city: Joi.string().max(40).required(),
  postalCode: Joi.string()
    .pattern(/^\d{5}$/)
    .required(),
});

export const user = Joi.object({
  id,
  firstName: Joi.string().max(40).required(),
  lastName: Joi.string().max(40).required(),
  email: Joi.string().email().max(120).required(),
  role: Joi.string().valid('customer', 'staff').default('customer'),
  address: address.required(),
  createdAt: Joi.date().min('2020-01-01').max('2024-01-01').required(),
});

export const product = Joi.object({
  id,
  sku: Joi.string()
    .pattern(/^[A-Z]{3}-\d{4}$/)
    .required(),
  productName: Joi.string().max(60).required(),
  price: Joi.number().positive().precision(2).max(500).required(),
  tags: Joi.array().items(Joi.string().lowercase().max(20)).max(4).unique().required(),
});

export const order = Joi.object({
  id,
  userId: id,
  lines: Joi.array()
    .items(Joi.object({ productId: id, quantity: Joi.number().integer().min(1).max(5).required() }))
    .min(1)
    .max(4)
    .required(),
  status: Joi.string().valid('placed', 'shipped').required(),
  placedAt: Joi.date().min('2024-01-01').required(),
  shippedAt: Joi.date()
    .greater(Joi.ref('placedAt'))
    .when('status', { is: 'shipped', then: Joi.required(), otherwise: Joi.forbidden() }),
});
