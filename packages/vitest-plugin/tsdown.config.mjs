import { library } from '../../tsdown.base.mjs';

const entry = { index: 'src/index.ts', setup: 'src/setup.ts' };

const useGlobals = {
  name: 'use-globals',
  resolveId(source, importer) {
    return source === './runner.ts' && !importer.endsWith('.d.ts')
      ? this.resolve('./runner-globals.ts', importer)
      : null;
  },
};

export default [library(entry, { format: 'esm' }), library(entry, { format: 'cjs', plugins: [useGlobals] })];
