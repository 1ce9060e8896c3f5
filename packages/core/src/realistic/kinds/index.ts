import { COMMERCE } from './commerce.ts';
import { CONFIG } from './config.ts';
import { FILES } from './files.ts';
import type { Kind } from './kind.ts';
import { PEOPLE } from './people.ts';
import { PLACES } from './places.ts';
import { TECHNICAL } from './technical.ts';
import { TIMES } from './times.ts';
import { WEB } from './web.ts';
import { WORDS } from './words.ts';

export const KINDS: readonly Kind[] = [
  ...PEOPLE,
  ...PLACES,
  ...COMMERCE,
  ...TECHNICAL,
  ...WEB,
  ...FILES,
  ...CONFIG,
  ...TIMES,
  ...WORDS,
];

const byName = new Map(KINDS.flatMap((kind) => kind.names.split(' ').map((name) => [name, kind] as const)));

export function kindNamed(name: string): Kind | undefined {
  return byName.get(name);
}

export function nameOf(kind: Kind | undefined): string {
  return kind?.names.split(' ', 1)[0] ?? '';
}
