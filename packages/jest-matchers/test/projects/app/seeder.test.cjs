const tools = require('./tools.cjs')({ Joi: require('joi'), api: require('@joinery/jest-matchers') });

require('../../shared/seeder.cjs')({
  ...tools,
  connect: require('knex'),
  seedSql: require('@joinery/seed-sql').seedSql,
});
