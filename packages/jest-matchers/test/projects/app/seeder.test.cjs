const tools = require('./tools.cjs')({ Joi: require('joi'), api: require('@joinery/jest-matchers') });

require('../../common/seeder.cjs')({
  ...tools,
  connect: require('knex'),
  seedSql: require('@joinery/seed-sql').seedSql,
});
