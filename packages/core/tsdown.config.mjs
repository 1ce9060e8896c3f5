import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { unrun } from 'unrun';
import { library } from '../../tsdown.base.mjs';

const faker = dirname(createRequire(import.meta.url).resolve('@faker-js/faker/package.json'));

/** Faker 10 is ESM only and slow to load, so the English data that core uses is written into the build. */
const inlineEnglish = {
  name: 'inline-english',
  async load(id) {
    if (!/realistic[\\/]english\.ts$/.test(id)) return null;
    const { module } = await unrun({ path: id });
    return `export const english: object = JSON.parse(${JSON.stringify(JSON.stringify(module.english))});`;
  },
  generateBundle() {
    this.emitFile({ type: 'asset', fileName: 'FAKER-LICENSE', source: readFileSync(join(faker, 'LICENSE')) });
  },
};

export default library(
  { index: 'src/index.ts', adapter: 'src/adapter.ts', 'fast-check': 'src/fast-check.ts' },
  { plugins: [inlineEnglish] },
);
