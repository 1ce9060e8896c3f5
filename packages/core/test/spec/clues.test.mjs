import Joi from 'joi';
import { expect, it } from 'vitest';
import { built } from '../helpers.mjs';

const counters = { f: [0], s: [0, 0], b: [[0, 0]] };
const valuesFor = (source) => {
  const rule = new Function('cov_1x', `return ${source}`)(() => counters);
  return built(Joi.string().custom(rule), {}, 30);
};
const plain = `(text, helpers) => /^QX-\\d{5}$/.test(text) ? text : helpers.error('any.invalid')`;

it.each([
  [
    'comments',
    `(text, helpers) => /* don't use 'AB' or /^x$/ */ /^QX-\\d{5}$/.test(text) // 12 isn't it\n ? text : helpers.error('any.invalid')`,
  ],
  [
    'a long comment',
    `(text, helpers) => /* ${'word '.repeat(2000)} */ /^QX-\\d{5}$/.test(text) ? text : helpers.error('any.invalid')`,
  ],
  [
    'coverage counters',
    `(text, helpers) => { cov_1x().f[0]++; cov_1x().s[1]++;
      return /^QX-\\d{5}$/.test(text) ? (cov_1x().b[0][0]++, text) : (cov_1x().b[0][1]++, (0, helpers.error)("any.invalid")); }`,
  ],
])('seeded values are the same with %s in a rule', (_, source) => {
  expect(valuesFor(source)).toEqual(valuesFor(plain));
});
