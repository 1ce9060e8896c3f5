import type { StringSpec } from '../../spec/types.ts';
import type { Site } from '../site.ts';
import type { Workbench } from '../workbench.ts';

/** The simplest characters, in order. */
const PLAIN = ['a', '0', 'A'];
/** Past this length a text is only cut. */
const EDITED = 200;

const rankOf = (character: string): number =>
  PLAIN.includes(character) ? PLAIN.indexOf(character) - PLAIN.length : character.charCodeAt(0);

function isSimpler(text: string, than: string): boolean {
  if (text.length !== than.length) return text.length < than.length;
  const first = text.split('').findIndex((character, i) => character !== than[i]);
  return first >= 0 && rankOf(text[first] as string) < rankOf(than[first] as string);
}

function* edits(text: string, shortest: number): Iterable<string> {
  const characters = [...text];
  const without = (at: number, count: number, mark = ''): string => characters.toSpliced(at, count, mark).join('');
  yield* PLAIN.map((mark) => mark.repeat(shortest));
  for (let count = characters.length >> 1; count >= Math.max(1, characters.length / EDITED); count >>= 1) {
    for (let at = 0; at < characters.length; at += count) yield without(at, count);
  }
  yield* PLAIN.map((mark) => mark.repeat(text.length));
  for (const at of characters.slice(0, EDITED).keys()) for (const mark of PLAIN) yield without(at, 1, mark);
}

/** Shorter texts, and texts of plainer characters. */
export function* simplerTexts(bench: Workbench, site: Site, spec: StringSpec, text: string): Iterable<unknown> {
  const names = spec.formats.map(({ name }) => name);
  const simplest = bench.simplest(site, spec);
  const at = names.includes('email') ? text.lastIndexOf('@') : -1;
  // An edited GUID or date would look no simpler, and an edited host could be somebody's real one.
  if (at < 0 && names.some((name) => !['alphanum', 'token', 'hex'].includes(name))) return yield simplest;
  const [head, tail] = at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at)];
  const all = function* (): Iterable<unknown> {
    yield* at < 0 ? [simplest] : ['a@example.com', simplest];
    for (const edited of edits(head, at < 0 ? Math.max(1, Math.ceil(spec.range.min)) : 1)) yield edited + tail;
  };
  for (const other of all()) if (typeof other === 'string' && isSimpler(other, text)) yield other;
}
