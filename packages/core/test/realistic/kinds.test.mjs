import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { built } from '../helpers.mjs';

const { string, number, object } = Joi.types();
const valuesOf = (key, schema, options) =>
  built(object.keys({ [key]: schema }), options, 100).map((value) => value[key]);

describe('a key of a request, an upload or a configuration', () => {
  it.each([
    ['AWS_REGION', string, /^[a-z]{2}-[a-z]+-\d$/],
    ['DATABASE_URL', string, /^postgres:\/\/localhost:5432\/\w+$/],
    ['MONGO_URI', string.uri(), /^mongodb:\/\/example\.\w+\/\w+$/],
    ['REDIS_URL', string.uri({ scheme: 'rediss' }), /^rediss:\/\/example\.\w+\/\d$/],
    ['DB_NAME', string, /^[a-z]+_[a-z]+$/],
    ['JWT_EXPIRES_IN', string, /^\d+[mhd]$/],
    ['JWT_SECRET', string.min(64), /^\w{64}$/],
    ['CORS_ORIGIN', string.uri(), /^https:\/\/example\.\w+$/],
    ['baseUrl', string.uri({ relativeOnly: true }), /^\//],
    ['EMAIL_FROM', string, /^\w+@example\.\w+$/],
    ['NODE_ENV', string, /^(development|test|staging|production)$/],
    ['authorization', string, /^Bearer \w{32}$/],
    ['originalname', string, /^[\w-]+\.\w{3,4}$/],
    ['paymentMethod', string, /^[a-z]+$/],
    ['size', string.pattern(/^\d+$/), /^\d{1,3}$/],
    ['otp', string.length(4), /^\d{4}$/],
    ['code', string.uppercase().length(6), /^[A-Z\d]{6}$/],
    ['whatever', string.uppercase().length(5), /^[A-Z\d]{5}$/],
    ['createTime', string, /^202\d-.*Z$/],
    ['jobState', string, /^[a-z]+$/],
    ['expYear', number, /^203\d$/],
    ...['rounds', 'guests', 'maxRows', 'timeout', 'ttl', 'expiresIn', 'accountNumber'].map((key) => [
      key,
      number,
      /^\d+$/,
    ]),
  ])('%s has the usual shape (%#)', (key, schema, shape) => {
    expect(valuesOf(key, schema).filter((value) => !shape.test(value))).toEqual([]);
  });

  it.each(['otp', 'zip', 'accountNumber'])('keeps a unique %s in digits, from the first index on', (key) => {
    const values = valuesOf(key, string, { unique: [key] });
    expect(new Set(values.filter((text) => /^\d+$/.test(text))).size).toBe(100);
  });
});
