// Each folder imports only from those before it, types included. docs/architecture.md lists them in this order.
import { expect, it } from 'vitest';
import { cyclesIn, imports } from './imports.mjs';

const ORDER = [
  ...['util/', 'random/', 'errors.ts', 'regex/', 'spec/', 'text/', 'realistic/', 'options/'],
  ...['state/', 'draw/', 'layers/', 'scalars/', 'string/', 'array/', 'object/', 'branching/', ''].map(
    (part) => `generate/${part}`,
  ),
  ...[
    'factory/',
    'example.ts',
    'entity/',
    'cases/',
    'seeding/',
    'testing/',
    'series.ts',
    'adapter/',
    'fast-check.ts',
    'index.ts',
  ],
];
const levelOf = (file) => ORDER.findIndex((start) => file.startsWith(start));

it('knows the place of every file', () => {
  expect([...imports.keys()].filter((file) => levelOf(file) < 0)).toEqual([]);
});

it('folders point one way', () => {
  const upwards = [...imports].flatMap(([file, imported]) =>
    imported.filter((other) => levelOf(other) > levelOf(file)).map((other) => `${file} imports ${other}`),
  );
  expect(upwards).toEqual([]);
});

it.each(['realistic/', 'seeding/'])('%s has no circle of imports', (folder) => {
  expect(cyclesIn(folder)).toEqual([]);
});

it('finds a circle of imports', () => {
  const graph = new Map(Object.entries({ 'x/a': ['x/b'], 'x/b': ['x/c'], 'x/c': ['y/d', 'x/b'], 'y/d': ['x/a'] }));
  expect(cyclesIn('x/', graph)).toEqual(['x/b → x/c → x/b']);
});
