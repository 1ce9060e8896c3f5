// A pattern such as /^sk_test_/ or /\.pdf$/ gives one end of a text. The rest is supplied here.

import type { Parsed } from '../regex/pattern.ts';
import { LOWER } from '../text/alphabet.ts';
import type { Words } from '../text/formats/types.ts';
import { ALPHANUMERIC } from './kinds/web.ts';
import type { Setting } from './setting.ts';

/** Which end of a text a pattern fixes, if it is made of literal characters and leaves the other end open. */
export function fixedEnd({ regex, atoms, lookarounds, backreferences }: Parsed): 'start' | 'end' | undefined {
  if (lookarounds || backreferences || [...atoms.keys()].some(({ type }) => type !== 'Character')) return undefined;
  const bare = regex.source.replace(/\\./g, '');
  const starts = bare.includes('^');
  return starts === bare.includes('$') ? undefined : starts ? 'start' : 'end';
}

/** The result ends in a letter, so a number after it can be read back. */
export function afterPrefix(prefix: string, { random }: Setting, words: Words, room: number): string {
  if (/^https?:?$|^\w[\w+]*:\/\/$/.test(prefix)) return `${prefix.replace(/:.*/, '')}://example.com/${words.word()}`;
  if (prefix.endsWith('/')) return prefix + words.word();
  // A host must not grow into another one.
  if (/:\/\/[^/]*$/.test(prefix)) return `${prefix}${prefix.endsWith('.') ? 'example.com' : ''}/${words.word()}`;
  return prefix + random.text(ALPHANUMERIC, Math.max(0, room - 1)) + random.pick(LOWER);
}

export function beforeSuffix(suffix: string, words: Words, email: boolean): string {
  if (suffix.startsWith('@')) return words.mailbox() + suffix;
  if (email) return `${words.mailbox()}@${suffix.startsWith('.') ? 'example' : ''}${suffix}`;
  return (/^\.(?:com|org|net)$/.test(suffix) ? `${words.word()}.example` : words.word()) + suffix;
}
