import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { behavesAsBuiltIn, binOf, runnerOf, typeErrors } from './common/suite.mjs';

const path = (name) => fileURLToPath(new URL(`projects/${name}`, import.meta.url));
const project = path('app');

behavesAsBuiltIn({
  run: runnerOf(
    project,
    `--experimental-vm-modules "${binOf('jest', 'bin/jest.js')}" --json --config="${project}/jest.config.cjs"`,
  ),
  project,
  files: ['node.test.cjs', 'jsdom.test.cjs', 'esm.test.mjs'],
  workers: '--maxWorkers=2 --no-cache',
  shuffle: '--randomize --seed=1',
  root: '--rootDir',
});

test.each(['ambient', 'globals'])('declares types for the %s expect', async (name) => {
  expect(await typeErrors(path(`types/tsconfig.${name}.json`))).toBe('');
});
