// Checks the packages as they would be published, and uses them from empty folders after each way to install them.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { tarballs } from './pack.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const run = (cwd, [command, ...args], env = {}) =>
  execFileSync(command, args, { cwd, stdio: 'inherit', env: { ...process.env, ...env } });
const tool = (name) => join(root, 'node_modules/.bin', name);

function inEmptyProject(title, work) {
  console.log(`\n${title}`);
  const folder = mkdtempSync(join(tmpdir(), 'joinery-'));
  try {
    writeFileSync(join(folder, 'package.json'), '{ "private": true }');
    work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** `nameOf` gives the name that an entry of Joinery's has under this install. */
function useEverything(folder, nameOf = (name) => name) {
  for (const example of ['shop', 'api']) {
    mkdirSync(join(folder, example));
    for (const file of readdirSync(join(root, 'examples', example))) {
      const code = readFileSync(join(root, 'examples', example, file), 'utf8');
      writeFileSync(join(folder, example, file), code.replace(/@joinery\/[\w/-]+/g, nameOf));
    }
  }
  // The repository's own SQLite driver is linked, as compiling another takes minutes.
  symlinkSync(join(root, 'node_modules/better-sqlite3'), join(folder, 'node_modules/better-sqlite3'), 'junction');
  const joinery = join(folder, 'node_modules/.bin/joinery');
  run(folder, [joinery, 'seed', 'shop/plan.mjs']);
  run(folder, ['node', 'shop/show.mjs']);
  run(folder, [joinery, 'test', 'api/app.mjs']);
  run(folder, [joinery, 'openapi', 'api/app.mjs', '-o', 'openapi.yaml']);
}

for (const [name, tarball] of Object.entries(tarballs)) {
  run(root, [tool('publint'), 'run', tarball, '--strict']);
  // The command line has no API, and so no types.
  if (name !== 'cli') run(root, [tool('attw'), tarball, '--format', 'ascii']);
}

const PLAIN_JEST = `const Joi = require('joi');
const { example } = require('@joinery/core');
require('@joinery/jest-matchers/setup');
test('runs with no configuration', () => {
  const schema = Joi.object({ email: Joi.string().email().required() });
  expect(example(schema)).toMatchSchema(schema);
});`;

const NPM = ['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error'];
const OTHERS = ['knex', 'express'];
const INSTALLS = [
  ['npm', [...NPM, '--ignore-scripts', 'joi@17']],
  ['pnpm', [tool('pnpm'), 'add', '--ignore-scripts', '--reporter=append-only', '--loglevel=error', 'joi@18']],
  ['Yarn', [tool('yarn'), 'add', '--ignore-scripts', '--ignore-engines', '--silent', 'joi@18']],
];
const registry = execFileSync('npm', ['config', 'get', 'registry'], { encoding: 'utf8' }).trim();

for (const [name, install] of INSTALLS) {
  inEmptyProject(`The tarballs, with ${name}`, (folder) => {
    const { 'vitest-plugin': _, ...wanted } = tarballs;
    // Yarn keeps a tarball by its path, and would use an older one.
    const env = { YARN_REGISTRY: registry, YARN_CACHE_FOLDER: join(folder, '.cache') };
    run(folder, [...install, ...Object.values(wanted), ...OTHERS, 'jest'], env);
    useEverything(folder);
    writeFileSync(join(folder, 'plain.test.js'), PLAIN_JEST);
    run(folder, [join(folder, 'node_modules/.bin/jest'), '--testRegex', 'plain.test.js$']);
  });
}

inEmptyProject('The last commit, from a git URL', (folder) => {
  // With these, any attempt to compile or download SQLite fails.
  const env = { CC: 'false', CXX: 'false', npm_config_build_from_source: 'true' };
  run(folder, [...NPM, 'joi@18', `git+${pathToFileURL(root)}`, ...OTHERS], env);
  useEverything(folder, (name) => name.replace(/^@joinery(\/core)?/, 'joinery'));
});
