import fixtures from '../../../../jest-matchers/test/shared/fixtures.cjs';
import matchers from '../../../../jest-matchers/test/shared/matchers.cjs';
import tools from './tools.mjs';

matchers(tools);
fixtures({ ...tools, file: 'node' });
