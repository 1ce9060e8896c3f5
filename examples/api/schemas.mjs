import Joi from 'joi';

const paidBy = (method) => ({ is: method, then: Joi.required(), otherwise: Joi.forbidden() });

export const bookingRequest = Joi.object({
  firstName: Joi.string().max(40).required(),
  lastName: Joi.string().max(40).required(),
  email: Joi.string().email().required(),
  from: Joi.date().iso().min('2025-01-01').required(),
  to: Joi.date().iso().greater(Joi.ref('from')).required(),
  guests: Joi.number().integer().min(1).max(6).default(1),
  extras: Joi.array()
    .items(Joi.string().valid('breakfast', 'parking', 'cot'))
    .unique()
    .max(2),
  method: Joi.string().valid('card', 'voucher').required(),
  card: Joi.string().creditCard().when('method', paidBy('card')),
  voucher: Joi.string()
    .pattern(/^[A-Z]{4}-\d{4}$/)
    .when('method', paidBy('voucher')),
  note: Joi.string().max(200).allow(''),
});

export const booking = Joi.object({
  id: Joi.string().guid().required(),
  fullName: Joi.string().max(81).required(),
  nights: Joi.number().integer().min(1).required(),
  guests: Joi.number().integer().min(1).max(6).required(),
}).label('Booking');

export const bookingId = Joi.object({ id: Joi.string().guid().required() });
