import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { behavesAsBuiltIn, binOf, runnerOf, typeErrors } from '../../jest-matchers/test/common/suite.mjs';

const path = (name) => fileURLToPath(new URL(`projects/${name}`, import.meta.url));
const project = path('app');
const run = runnerOf(project, `"${binOf('vitest', 'vitest.mjs')}" run --reporter=json --reporter=default`);

behavesAsBuiltIn({
  run,
  project,
  files: ['node.test.mjs', 'jsdom.test.mjs'],
  workers: '--maxWorkers=2',
  shuffle: '--sequence.shuffle.tests --sequence.seed=1 --pool=threads',
  root: '--root',
});

test('takes a base seed in an ESM or CommonJS config, and lets JOINERY_SEED go over it', async () => {
  const values = async (args, env) => (await run(`node.test.mjs -t seeded ${args}`, { env })).values;
  const seven = await values('--config commonjs.config.cjs');
  expect(Object.keys(seven)).toHaveLength(7);
  expect(await values('', { BASE: '8' })).not.toEqual(seven);
  expect(await values('', { BASE: '8', JOINERY_SEED: '7' })).toEqual(seven);
});

test('declares types', async () => {
  expect(await typeErrors(path('types/tsconfig.json'))).toBe('');
});
