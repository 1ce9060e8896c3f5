import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { unrun } from 'unrun';
import { library } from '../../tsdown.base.mjs';

const faker = dirname(createRequire(import.meta.url).resolve('@faker-js/faker/package.json'));
const evaluated = new Map();

/** The sources of names and places are large and slow to load, so what core uses of them is written into the build. */
const inlineData = {
  name: 'inline-data',
  async load(id) {
    if (!/realistic[\\/]data[\\/](english|gazetteer)\.ts$/.test(id)) return null;
    if (!evaluated.has(id)) evaluated.set(id, unrun({ path: id }));
    const { module } = await evaluated.get(id);
    // A source with any other character than ASCII takes twice the memory, and longer to read.
    const ascii = JSON.stringify(module.data).replace(
      /[^ -~]/g,
      (char) => `\\\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
    return `export const data: string = ${ascii};`;
  },
  generateBundle() {
    this.emitFile({ type: 'asset', fileName: 'FAKER-LICENSE', source: readFileSync(join(faker, 'LICENSE')) });
  },
};

export default library(
  {
    index: 'src/index.ts',
    'adapter/fixtures': 'src/adapter/fixtures.ts',
    'adapter/matchers': 'src/adapter/matchers.ts',
    'adapter/schemas': 'src/adapter/schemas.ts',
    'adapter/seeding': 'src/adapter/seeding.ts',
    testing: 'src/testing/index.ts',
    'fast-check': 'src/fast-check.ts',
  },
  // Editors read doc comments from the declarations, so the code need not load them too.
  { plugins: [inlineData], outputOptions: { comments: { jsdoc: false } } },
);
