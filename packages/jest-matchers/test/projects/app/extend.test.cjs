const { matchers, withFixtures } = require('@joinery/jest-matchers');
const Joi = require('joi');

expect.extend(matchers);

test.each([[1, 2]])(
  'takes the matchers from expect.extend, and arguments from test.each',
  withFixtures({ n: Joi.number() }, ({ n }, ...row) => {
    expect(n).toMatchSchema(Joi.number());
    expect(row).toEqual([1, 2]);
  }),
);
