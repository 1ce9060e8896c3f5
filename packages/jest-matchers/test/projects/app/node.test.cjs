const tools = require('./tools.cjs')({
  file: 'node',
  spy: jest.fn,
  Joi: require('joi'),
  core: require('@joinery/core'),
  api: require('@joinery/jest-matchers'),
});

require('../../shared/matchers.cjs')(tools);
require('../../shared/fixtures.cjs')(tools);
