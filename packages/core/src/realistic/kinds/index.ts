import { once } from '../../util/memo.ts';
import type { Kind } from '../types.ts';
import { CHOICES } from './choices.ts';
import { COMMERCE } from './commerce.ts';
import { CONFIG } from './config.ts';
import { FILES } from './files.ts';
import { MEASURES } from './measures.ts';
import { PEOPLE } from './people.ts';
import { PLACES } from './places.ts';
import { TECHNICAL } from './technical.ts';
import { TIMES } from './times.ts';
import { WEB } from './web.ts';
import { WORDS } from './words.ts';

/** The kinds that a rule might ask for by their form. The others are plain words and numbers. */
export const SHAPED_KINDS: readonly Kind[] = [
  ...PEOPLE,
  ...PLACES,
  ...COMMERCE,
  ...TECHNICAL,
  ...WEB,
  ...FILES,
  ...CONFIG,
  ...TIMES,
];
const KINDS: readonly Kind[] = [...SHAPED_KINDS, ...MEASURES, ...CHOICES, ...WORDS];

const byName = once(() => new Map(KINDS.flatMap((kind) => kind.names.split(' ').map((name) => [name, kind] as const))));

export function kindNamed(name: string): Kind | undefined {
  return byName().get(name);
}

export const isKindName = (name: string): boolean => byName().has(name);

export function nameOf(kind: Kind | undefined): string {
  return kind ? kind.names.slice(0, `${kind.names} `.indexOf(' ')) : '';
}
