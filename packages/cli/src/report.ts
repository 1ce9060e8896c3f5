// Everything but data goes to standard error, through here.
import { inspect } from 'node:util';
import { isSecretName, messageOf, withoutPasswords } from '@joinery/core/adapter/schemas';
import { SeedError } from '@joinery/core/adapter/seeding';

export { counted } from '@joinery/core/adapter/schemas';

/** Each password of a URL with what stands around it, and what to show in its place. */
function passwordsIn(url: string): [secret: string, mask: string][] {
  const inQuery = [...url.matchAll(/([?&]([\w-]+)=)[^&]+/g)].filter(([, , name = '']) => isSecretName(name));
  const [, inLogin] = /:\/\/[^\s:/]*(:.+@)/s.exec(url) ?? [];
  return [
    ...inQuery.map(([all, start]): [string, string] => [all, `${start}***`]),
    ...(inLogin ? [[inLogin, ':***@'] as [string, string]] : []),
  ];
}

/** The passwords that the command was given. They may hold a space or a slash, so that no pattern would find their end. */
const GIVEN = process.argv.flatMap(passwordsIn);

/** Keeps a URL's password out of all that is said from now on. */
export function hide(url: string): void {
  GIVEN.push(...passwordsIn(url));
}

export function masked(text: string): string {
  return withoutPasswords(GIVEN.reduce((all, [secret, mask]) => all.replaceAll(secret, mask), text));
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
