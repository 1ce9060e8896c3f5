import { CommanderError } from 'commander';
import { program } from './program.ts';
import { explain, say } from './report.ts';
import { data, reserveStdout } from './stdout.ts';

const INTERRUPTED = 130;

reserveStdout();

const interruption = new AbortController();
for (const name of ['SIGINT', 'SIGTERM']) {
  // The same signal again ends the process at once.
  process.once(name, () => interruption.abort());
}

// The user's module may have started something, such as a connection, that fails later.
let lateError: string | undefined;
const onLateError = (error: unknown): void => {
  lateError ??= `joinery: the module failed after it was loaded: ${explain(error)}`;
  interruption.abort();
};
process.on('uncaughtException', onLateError).on('unhandledRejection', onLateError);

try {
  await program(interruption.signal).parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) say(`joinery: ${explain(error)}`);
  process.exitCode = error instanceof CommanderError ? error.exitCode : interruption.signal.aborted ? INTERRUPTED : 1;
}

if (lateError) {
  say(lateError);
  process.exitCode = 1;
}

// The user's module may have left a timer or a connection open.
await Promise.all(
  [data, process.stderr].map((stream) => new Promise((done) => stream.on('error', done).write('', done))),
);
process.exit();
