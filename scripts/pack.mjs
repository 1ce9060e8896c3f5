// Packs each package into tarballs/<folder>.tgz, a name that does not change with the version.
import { execSync } from 'node:child_process';
import { mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const folder = join(root, 'tarballs');

mkdirSync(folder, { recursive: true });
const packed = execSync('npm pack --workspaces --json --pack-destination tarballs', { cwd: root, encoding: 'utf8' });

export const tarballs = Object.fromEntries(
  Object.values(JSON.parse(packed)).map(({ name, filename }) => {
    const [, short] = name.split('/');
    const path = join(folder, `${short}.tgz`);
    renameSync(join(folder, filename), path);
    console.log(path);
    return [short, path];
  }),
);
