import Joi from 'joi';

export const id = Joi.number().integer().required();
export const idOrNull = id.allow(null);
export const text = Joi.string().required();
export const date = Joi.date().required();
export const between = (min, max) => id.min(min).max(max);

/** An entry of a plan. */
export const entry = (count, keys = {}, options = {}) => ({
  schema: Joi.object(keys),
  ...(typeof count === 'number' ? { count } : { per: count }),
  ...options,
});
