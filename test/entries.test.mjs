// What the built entries load and share.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';

const root = fileURLToPath(new URL('..', import.meta.url));
const textsIn = (folder, ending) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((file) => file.endsWith(ending))
    .map((file) => readFileSync(join(root, folder, file), 'utf8'));

describe.each(['import', 'require'])('with %s, a matcher', (how) => {
  test.each([
    '@joinery/core/testing',
    '@joinery/jest-matchers',
    '@joinery/jest-matchers/setup',
    '@joinery/vitest-plugin',
    '@joinery/vitest-plugin/setup',
  ])('of %s loads less than 100 kB', (entry) => {
    const printed = execFileSync(process.execPath, [join(root, 'test/loaded-files.mjs'), how, entry], {
      encoding: 'utf8',
    });
    const bytes = Object.values(JSON.parse(printed)).reduce((sum, size) => sum + size);
    expect(bytes, printed).toBeLessThan(100_000);
  });
});

// A second copy would have classes and caches of its own.
test.each(['.mjs', '.cjs'])("core's %s files have each source file once", (ending) => {
  const sources = textsIn('packages/core/dist', ending)
    .join('\n')
    .match(/(?<=^\/\/#region )src\/.*/gm);
  expect(sources.filter((source, i) => sources.indexOf(source) !== i)).toEqual([]);
});

describe('an entry for adapters', () => {
  const namesIn = (text, from) =>
    [...text.matchAll(new RegExp(`\\{([^{}]*)\\} from '${from}'`, 'g'))].flatMap(([, names]) =>
      names.replace(/\btype | as \w+/g, '').match(/\w+/g),
    );
  const packages = readdirSync(join(root, 'packages')).flatMap((name) => textsIn(`packages/${name}/src`, '.ts'));
  const entries = readdirSync(join(root, 'packages/core/src/adapter')).map((file) => file.replace('.ts', ''));

  test.each(entries)('exports only what another package imports: %s', (entry) => {
    const used = namesIn(packages.join('\n'), `@joinery/core/adapter/${entry}`);
    const exported = namesIn(readFileSync(join(root, `packages/core/src/adapter/${entry}.ts`), 'utf8'), "[^']+");
    expect(exported.filter((name) => !used.includes(name))).toEqual([]);
  });
});
