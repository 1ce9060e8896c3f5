// Everything but data goes to standard error, through here.
import { inspect } from 'node:util';
import { messageOf, SeedError, withoutPasswords } from '@joinery/core/adapter';

const passwordIn = (url: string): string[] => /:\/\/[^\s:/]*(:.+@)/s.exec(url)?.slice(1) ?? [];

/** The passwords that the command was given. They may hold a space or a slash, so that no pattern would find their end. */
const GIVEN = process.argv.flatMap(passwordIn);

/** Keeps a URL's password out of all that is said from now on. */
export function hide(url: string): void {
  GIVEN.push(...passwordIn(url));
}

export function masked(text: string): string {
  return withoutPasswords(GIVEN.reduce((all, password) => all.replaceAll(password, ':***@'), text));
}

export function say(text: string): void {
  process.stderr.write(`${masked(text)}\n`);
}

/** An error's message, with this command's cure where the library's is an option. With `DEBUG=joinery`, all of it. */
export function explain(error: unknown): string {
  if (process.env.DEBUG === 'joinery') return inspect(error);
  const isMissingTable = error instanceof SeedError && error.rule === 'createTable';
  return isMissingTable
    ? `There is no table "${error.table}". Run your migrations first, or pass --create. Nothing was written.`
    : messageOf(error);
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}
