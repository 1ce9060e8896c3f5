// Everything but data goes to standard error, through here.
import { inspect } from 'node:util';
import { messageOf, withoutPasswords } from '@joinery/core/adapter';

/** The passwords in the command's own arguments. They may hold a space or a slash, so that no pattern would find their end. */
const GIVEN = process.argv.flatMap((argument) => /:\/\/[^\s:/]*(:.+@)/s.exec(argument)?.[1] ?? []);

export function masked(text: string): string {
  return withoutPasswords(GIVEN.reduce((all, password) => all.replaceAll(password, ':***@'), text));
}

export function say(text: string): void {
  process.stderr.write(`${masked(text)}\n`);
}

/** An error's message, with the library's options as this command has them. With `DEBUG=joinery`, all of it. */
export function explain(error: unknown): string {
  return process.env.DEBUG === 'joinery'
    ? inspect(error)
    : messageOf(error).replace('pass { createTable: true }', 'pass --create');
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}
