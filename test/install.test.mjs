import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

// An install from a git URL bundles only what is at the top of node_modules. A root devDependency puts a package there.
test("the packages' dependencies are all hoisted", () => {
  const { packages } = JSON.parse(readFileSync(new URL('../package-lock.json', import.meta.url), 'utf8'));
  expect(Object.keys(packages).filter((path) => /^packages\/.*node_modules/.test(path))).toEqual([]);
});
