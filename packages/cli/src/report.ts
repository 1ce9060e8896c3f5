// Everything but data goes to standard error, through here.
import { inspect } from 'node:util';
import { messageOf } from '@joinery/core/adapter';

export function withoutPasswords(text: string): string {
  return text.replace(/(\w:\/\/[^\s:/]*:).*@/g, '$1***@').replace(/([?&;](?:password|pwd|pass)=)[^\s&;]*/gi, '$1***');
}

export function say(text: string): void {
  process.stderr.write(`${withoutPasswords(text)}\n`);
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
