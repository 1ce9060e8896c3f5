// Has each package ask for exactly this release of the others, as core's entries for adapters may change in any.
// Changesets is told to leave these ranges alone: it would make a major release of every package whose peer moved.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

const packages = new URL('../packages/', import.meta.url);

for (const folder of readdirSync(packages)) {
  const file = new URL(`${folder}/package.json`, packages);
  if (!existsSync(file)) continue;
  const manifest = JSON.parse(readFileSync(file, 'utf8'));
  for (const ranges of [manifest.dependencies, manifest.devDependencies, manifest.peerDependencies]) {
    for (const name in ranges) if (name.startsWith('@joinery/')) ranges[name] = manifest.version;
  }
  writeFileSync(file, `${JSON.stringify(manifest, null, 2)}\n`);
}
