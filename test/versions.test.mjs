// Core's entries for adapters may change in any release, so the packages work only with their own version of each other.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const root = fileURLToPath(new URL('..', import.meta.url));
const folders = readdirSync(join(root, 'packages')).map((name) => `packages/${name}`);
const read = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const manifestsIn = (repository) => folders.map((folder) => read(repository, folder, 'package.json'));
const { version } = read(root, 'packages/core/package.json');

const versionsOf = (manifests) => [...new Set(manifests.map((manifest) => manifest.version))];

function rangesBetween(manifests) {
  const ranges = manifests
    .flatMap(({ dependencies, devDependencies, peerDependencies }) => [dependencies, devDependencies, peerDependencies])
    .flatMap((needed = {}) => Object.entries(needed))
    .filter(([name]) => name.startsWith('@joinery/'));
  return [...new Set(ranges.map(([, range]) => range))];
}

describe.each([
  ['package.json', manifestsIn(root)],
  ['package-lock.json', folders.map((folder) => read(root, 'package-lock.json').packages[folder])],
])('in %s, the packages', (_, manifests) => {
  test('have one version', () => expect(versionsOf(manifests)).toEqual([version]));
  test('ask for exactly that of each other', () => expect(rangesBetween(manifests)).toEqual([version]));
});

describe('after a minor change to core alone, the packages', () => {
  const [major, minor] = version.split('.').map(Number);
  const next = `${major}.${minor + 1}.0`;
  let copy;
  beforeAll(() => {
    copy = mkdtempSync(join(tmpdir(), 'joinery-'));
    const manifests = ['.', ...folders].map((folder) => `${folder}/package.json`);
    for (const file of [...manifests, '.changeset/config.json', 'scripts/tie-versions.mjs'])
      cpSync(join(root, file), join(copy, file));
    symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'), 'junction');
    writeFileSync(join(copy, '.changeset/one.md'), "---\n'@joinery/core': minor\n---\n\nA change.\n");
    const run = (...args) => execFileSync(process.execPath, args, { cwd: copy, stdio: 'pipe' });
    run('node_modules/@changesets/cli/bin.js', 'version');
    run('scripts/tie-versions.mjs');
  });
  afterAll(() => rmSync(copy, { recursive: true }));

  test('all get the next minor version', () => expect(versionsOf(manifestsIn(copy))).toEqual([next]));
  test('ask for exactly that of each other', () => expect(rangesBetween(manifestsIn(copy))).toEqual([next]));
  test('change in nothing else', () => {
    const masked = (repository, own) => JSON.stringify(manifestsIn(repository)).replaceAll(`"${own}"`, 'null');
    expect(masked(copy, next)).toBe(masked(root, version));
  });
});
