const tools = require('./tools.cjs')({
  file: 'node',
  spy: jest.fn,
  Joi: require('joi'),
  core: require('@joinery/core'),
  api: require('@joinery/jest-matchers'),
});

require('../../common/matchers.cjs')(tools);
require('../../common/fixtures.cjs')(tools);
