import { seedSql } from '@joinery/seed-sql';
import connect from 'knex';
import seeder from '../../../../jest-matchers/test/common/seeder.cjs';
import tools from './tools.mjs';

seeder({ ...tools, connect, seedSql });
