const { GenerationError } = require('@joinery/core');
const { withFixtures } = require('@joinery/jest-matchers');
const Joi = require('joi');

beforeEach(() => jest.resetModules());

test(
  "makes fixtures with the file's own copy of core after resetModules",
  withFixtures({}, ({ build }) => {
    // `instanceof` would accept the class of another copy.
    const ofThisCopy = expect.objectContaining({ constructor: GenerationError });
    expect(() => build(Joi.number().integer().greater(1).less(2))).toThrow(ofThisCopy);
  }),
);
