// Installed from a git URL, this repository is one package that bundles the others. Each of its entry points re-exports
// one of theirs by name: a path into their builds could not find the packages beside it.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

for (const folder of readdirSync(join(root, 'packages'))) {
  const { name, exports } = JSON.parse(readFileSync(join(root, 'packages', folder, 'package.json'), 'utf8'));
  for (const [subpath, target] of Object.entries(exports)) {
    if (!target.import || subpath.startsWith('./adapter')) continue;
    const specifier = name + subpath.slice(1);
    const file = join(root, 'entries', specifier.replace(/^@joinery\/(core\/?)?/, '') || 'index');
    mkdirSync(dirname(file), { recursive: true });
    for (const extension of ['mjs', 'd.mts', 'd.cts'])
      writeFileSync(`${file}.${extension}`, `export * from '${specifier}';\n`);
    writeFileSync(`${file}.cjs`, `module.exports = require('${specifier}');\n`);
  }
}
