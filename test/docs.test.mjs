// Runs the manual's samples. A `js` block is a script, or a file of its page's project if its first line names one.
// An `sh` block is run in that project.
import { exec } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import Joi from 'joi';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { startStandIn } from '../packages/seed-mongo/test/stand-in/server.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const read = (page) => readFileSync(join(root, page), 'utf8');
const blocksOf = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code);
const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`),
  ...readdirSync(join(root, 'packages')).map((name) => `packages/${name}/README.md`),
];

// The samples name a database of their own, so they are kept away from any real server.
const mongo = await startStandIn();
afterAll(() => mongo.close());

test.each(pages.filter((page) => blocksOf(page, 'js').length > 0))('the samples of %s run', async (page) => {
  const cwd = mkdtempSync(join(tmpdir(), 'joinery-'));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  symlinkSync(join(root, 'node_modules'), join(cwd, 'node_modules'), 'junction');
  const isJest = page.includes('jest');
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ type: isJest ? 'commonjs' : 'module' }));

  const commands = new Set();
  const comments = [];
  for (const [i, code] of blocksOf(page, 'js').entries()) {
    const named = /^\/\/ (\S+\.m?js)\n/.exec(code)?.[1];
    const name = named ?? `sample-${i}.mjs`;
    writeFileSync(join(cwd, name), code);
    commands.add(name.includes('.test.') ? `npx --no ${isJest ? 'jest' : 'vitest run'}` : `node ${name}`);
    // A comment after a `console.log` is what it prints.
    comments.push(...[...code.matchAll(/^console\.log.*; \/\/ (.*)$/gm)].map(([, printed]) => printed));
  }
  const env = { ...process.env, MONGODB_URL: mongo.url, NO_COLOR: '1', FORCE_COLOR: undefined };
  const lines = [];
  for (const command of [...commands, ...blocksOf(page, 'sh').flatMap((block) => block.trim().split('\n'))]) {
    lines.push(...(await promisify(exec)(command, { cwd, env })).stdout.split('\n'));
  }
  expect(lines).toEqual(expect.arrayContaining(comments));
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  const broken = [...read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(join(root, target))) return true;
    return anchor && !new RegExp(`^#+ ${anchor.replaceAll('-', '[ -]')}$`, 'im').test(read(target));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('Joi support has every method of Joi', () => {
  const notRules = ['constructor', 'describe', 'isAsync', 'isImmutable', 'tracer', 'validate', 'validateAsync'];
  const methodsOf = (thing) =>
    thing === Object.prototype
      ? []
      : [...Object.getOwnPropertyNames(thing), ...methodsOf(Object.getPrototypeOf(thing))];
  const names = Object.values(Joi.types()).flatMap((schema) => methodsOf(Object.getPrototypeOf(schema)));
  const methods = names.filter((name) => /^[a-z]/.test(name) && name !== 'ruleset' && !notRules.includes(name));
  expect(methods.length).toBeGreaterThan(100);
  expect(methods.filter((name) => !read('docs/joi-support.md').includes(`\`${name}\``))).toEqual([]);
});
