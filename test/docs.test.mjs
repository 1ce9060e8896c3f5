// Runs the manual's samples. A `js` block is a script, or a file of its page's project if its first line names one.
// An `sh` block is run in that project. A `text output` block is what the block before it prints, and
// `WRITE_OUTPUT=1` writes those anew.
import { exec } from 'node:child_process';
import {
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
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
  'CONTRIBUTING.md',
  ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`),
  ...readdirSync(join(root, 'packages')).map((name) => `packages/${name}/README.md`),
];

// The samples name a database of their own, so they are kept away from any real server.
const mongo = await startStandIn();
afterAll(() => mongo.close());

const BLOCK = /^```(js|sh)\n(.*?)^```\n(?:\n```text output\n(.*?)^```\n)?/gms;
/** Times differ from run to run. */
const steady = (text) => text.replace(/\b[\d.]+ (m?s)\b/g, '0 $1');

/** Writes a `js` block to its file, and gives the commands that run a block. */
function commandsFor(cwd, isJest, [, language, code], i) {
  // The commands are on the PATH, and npx would take longer than they do.
  if (language === 'sh') return code.trim().replace(/^npx /gm, '').split('\n');
  const name = /^\/\/ (\S+\.m?js)\n/.exec(code)?.[1] ?? `sample-${i}.mjs`;
  writeFileSync(join(cwd, name), code);
  if (/from '(node:test|mocha)'/.test(code)) return [];
  return [name.includes('.test.') ? `${isJest ? 'jest' : 'vitest run'} ${name}` : `node ${name}`];
}

test.each(pages.filter((page) => blocksOf(page, 'js').length > 0))('the samples of %s run', async (page) => {
  const cwd = mkdtempSync(join(tmpdir(), 'joinery-'));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  symlinkSync(join(root, 'node_modules'), join(cwd, 'node_modules'), 'junction');
  const isJest = page.includes('jest');
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ type: isJest ? 'commonjs' : 'module' }));
  const PATH = `${join(root, 'node_modules/.bin')}${delimiter}${process.env.PATH}`;
  const env = { ...process.env, PATH, MONGODB_URL: mongo.url, NO_COLOR: '1', FORCE_COLOR: undefined };

  const blocks = [...read(page).matchAll(BLOCK)];
  const commands = blocks.map((block, i) => commandsFor(cwd, isJest, block, i));
  for (const [i, [whole, language, code, shown]] of blocks.entries()) {
    let printed = '';
    for (const command of commands[i]) {
      const { stdout, stderr } = await promisify(exec)(command, { cwd, env });
      printed += (language === 'sh' ? stdout + stderr : stdout).replaceAll(realpathSync(cwd), '/project');
    }
    // A comment after a `console.log` is a line that it prints.
    const comments = [...code.matchAll(/^console\.log.*; \/\/ (.*)$/gm)].map(([, line]) => line);
    expect(printed.split('\n')).toEqual(expect.arrayContaining(comments));
    if (shown === undefined) continue;
    const written = `${whole.slice(0, -`${shown}\`\`\`\n`.length)}${printed}\`\`\`\n`;
    if (process.env.WRITE_OUTPUT)
      writeFileSync(
        join(root, page),
        read(page).replace(whole, () => written),
      );
    else expect(steady(printed)).toBe(steady(shown));
  }
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  const broken = [...read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    // A package's README is read in its tarball, too.
    if (!existsSync(join(root, target)) || (page.startsWith('packages/') && path.startsWith('..'))) return true;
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
