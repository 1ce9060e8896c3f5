// Installs and builds whatever is missing or stale, so that every npm script works on a fresh clone.
// --build-only leaves out SQLite, which only tests and examples need. --optimised is for benchmarks.
import { spawnSync } from 'node:child_process';
import { rmSync, statSync, writeFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const changed = (path) => statSync(new URL(path, root), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command, variables) {
  const env = { ...process.env, TURBO_TELEMETRY_DISABLED: '1', ...variables };
  // Standard output is left to the script that follows.
  const { status } = spawnSync(command, { cwd: root, env, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

/** Where SQLite has to be compiled, optimising it takes most of the time, and only benchmarks gain by that. */
function setUpSqlite(isOptimised) {
  const build = 'node_modules/better-sqlite3/build';
  const mark = `${build}/unoptimised`;
  if (changed(`${build}/Release/better_sqlite3.node`) && !(isOptimised && changed(mark))) return;
  console.error(
    `Setting up SQLite. Where it has to be compiled, this takes ${isOptimised ? 'two minutes' : 'half a minute'}.`,
  );
  const flags = isOptimised ? {} : { CFLAGS: '-O0', CXXFLAGS: '-O0' };
  run('npm rebuild better-sqlite3 --ignore-scripts=false --loglevel=error', flags);
  if (isOptimised) rmSync(new URL(mark, root), { force: true });
  else writeFileSync(new URL(mark, root), '');
}

if (changed('node_modules/.package-lock.json') < changed('package-lock.json')) {
  console.error('Installing dependencies.');
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error');
}
if (!process.argv.includes('--build-only')) setUpSqlite(process.argv.includes('--optimised'));
run('npm run -s build -- --output-logs=errors-only');
