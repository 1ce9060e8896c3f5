// Each folder imports only from those before it, types included. docs/architecture.md lists them in this order.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, it } from 'vitest';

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
    'adapter.ts',
    'fast-check.ts',
    'index.ts',
  ],
];
const source = new URL('../src/', import.meta.url);
const levelOf = (file) => ORDER.findIndex((start) => file.startsWith(start));

it('folders point one way', () => {
  const files = readdirSync(source, { recursive: true })
    .map((file) => file.replaceAll('\\', '/'))
    .filter((file) => file.endsWith('.ts'));
  const upwards = files.flatMap((file) =>
    [...readFileSync(new URL(file, source), 'utf8').matchAll(/from '(\.[^']+)'/g)]
      .map(([, path]) => posix.join(posix.dirname(file), path))
      .filter((imported) => levelOf(imported) > levelOf(file))
      .map((imported) => `${file} imports ${imported}`),
  );
  expect(files.filter((file) => levelOf(file) < 0)).toEqual([]);
  expect(upwards).toEqual([]);
});
