// Checks the packages as they would be published, and runs the main job from them in empty folders.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { tarballs } from './pack.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, stdio: 'inherit' });

for (const [name, tarball] of Object.entries(tarballs)) {
  run(root, 'npx', 'publint', 'run', tarball, '--strict');
  // The command line has no API, and so no types.
  if (name !== 'cli') run(root, 'npx', 'attw', tarball, '--format', 'ascii');
}

const PLAIN_JEST = `const Joi = require('joi');
const { example } = require('@joinery/core');
require('@joinery/jest-matchers/setup');
test('runs with no configuration', () => {
  const schema = Joi.object({ email: Joi.string().email().required() });
  expect(example(schema)).toMatchSchema(schema);
});`;

for (const joi of ['joi@17', 'joi@18']) {
  const folder = mkdtempSync(join(tmpdir(), 'joinery-'));
  try {
    writeFileSync(join(folder, 'package.json'), '{}');
    const { 'vitest-plugin': _, ...wanted } = tarballs;
    // The repository's own SQLite driver is linked, as compiling another takes minutes.
    const others = [joi, 'knex', join(root, 'node_modules/better-sqlite3')];
    run(
      folder,
      'npm',
      'install',
      '--ignore-scripts',
      '--prefer-offline',
      '--no-audit',
      '--no-fund',
      '--loglevel=error',
      ...Object.values(wanted),
      ...others,
    );
    cpSync(join(root, 'examples/shop'), folder, { recursive: true });
    writeFileSync(join(folder, 'plain.test.js'), PLAIN_JEST);
    run(folder, 'npx', '--no', 'joinery', 'seed', 'plan.mjs');
    run(folder, 'node', 'show.mjs');
    run(folder, 'npx', '--no', 'jest');
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
