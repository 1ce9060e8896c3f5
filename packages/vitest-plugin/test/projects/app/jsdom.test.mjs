// @vitest-environment jsdom
import fixtures from '../../../../jest-matchers/test/common/fixtures.cjs';
import matchers from '../../../../jest-matchers/test/common/matchers.cjs';
import tools from './tools.mjs';

matchers(tools);
fixtures({ ...tools, file: 'jsdom' });
