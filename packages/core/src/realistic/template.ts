// Texts from templates. `;` separates options, `(a|b)` is a choice inside one, and `{name}` is a slot.
import type { Random } from '../random/random.ts';
import { BoundedMap, cached } from '../util/memo.ts';
import type { Setting } from './setting.ts';

/** Writes a text with some random numbers, which may be the object's shared ones. */
export type Writer = (random: Random, setting: Setting) => string;

const split = new BoundedMap<string, readonly string[]>(2000);

export function optionsIn(templates: string): readonly string[] {
  return cached(split, templates, () => templates.split(';').map((option) => option.trim()));
}

function writerOfOne(template: string, slot: (name: string) => Writer): Writer {
  const pieces = template.split(/(\(.*?\)|\{.*?\})/).filter(Boolean);
  const parts = pieces.map((part): string | Writer => {
    if (part.startsWith('{')) return slot(part.slice(1, -1));
    const choices = part.startsWith('(') ? part.slice(1, -1).split('|') : undefined;
    return choices ? (random) => choices[random.below(choices.length)] as string : part;
  });
  return (random, setting) => {
    let text = '';
    for (const part of parts) text += typeof part === 'string' ? part : part(random, setting);
    return text;
  };
}

/** A writer for each option. Each is prepared when it is first used. */
export function writersOf(templates: string, slot: (name: string) => Writer): readonly Writer[] {
  return optionsIn(templates).map((template): Writer => {
    let writer: Writer | undefined;
    return (random, setting) => {
      writer ??= writerOfOne(template, slot);
      return writer(random, setting);
    };
  });
}
