// Installs and builds whatever is missing or stale, so that every npm script works on a fresh clone.
// With --build-only, it leaves out SQLite, which only tests and examples need.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const changed = (path) => statSync(new URL(path, root), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command) {
  const env = { ...process.env, TURBO_TELEMETRY_DISABLED: '1' };
  // Standard output is left to the script that follows.
  const { status } = spawnSync(command, { cwd: root, env, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (changed('node_modules/.package-lock.json') < changed('package-lock.json')) {
  console.error('Installing dependencies.');
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error');
}
if (
  !process.argv.includes('--build-only') &&
  !changed('node_modules/better-sqlite3/build/Release/better_sqlite3.node')
) {
  console.error('Setting up SQLite. Where it has to be compiled, this takes about two minutes.');
  run('npm rebuild better-sqlite3 --ignore-scripts=false --loglevel=error');
}
run('npm run -s build -- --output-logs=errors-only');
