// Standard output is for data alone. Whatever the user's module prints goes to standard error.
import { Console } from 'node:console';
import { Writable } from 'node:stream';

const write = process.stdout.write.bind(process.stdout);

export const data = new Writable({
  decodeStrings: false,
  write: (chunk, encoding, done) => write(chunk, encoding, done),
});

export function reserveStdout(): void {
  globalThis.console = new Console(process.stderr);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  // The failed write reports it to whoever made it.
  process.stdout.on('error', () => {});
  data.on('error', () => {});
}
