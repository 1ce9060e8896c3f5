import { Console } from 'node:console';
import { CommanderError } from 'commander';
import { program } from './program.ts';
import { explain, say } from './report.ts';

const INTERRUPTED = 130;

// What the user's module logs must not end up among the data.
globalThis.console = new Console(process.stderr);

const interruption = new AbortController();
for (const name of ['SIGINT', 'SIGTERM']) {
  // The same signal again ends the process at once.
  process.once(name, () => interruption.abort());
}

try {
  await program(interruption.signal).parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) say(`joinery: ${explain(error)}`);
  process.exitCode = error instanceof CommanderError ? error.exitCode : interruption.signal.aborted ? INTERRUPTED : 1;
}

// The user's module may have left a timer or a connection open.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.on('error', done).write('', done))),
);
process.exit();
