// Makes the hints for values. Of a value's siblings, only those that are related to it have a say.
import { hashText } from '../random/hash.ts';
import { numberOf } from '../util/memo.ts';
import { readKey } from './keys/reading.ts';
import { aboutWords, telling } from './keys/subject-of.ts';
import { kindNamed, nameOf } from './kinds/index.ts';
import type { Guidance, Hint } from './types.ts';

const UNRELATED = { related: {}, hasRelated: false, after: [], before: [], follows: [], reached: 0 };

export const NO_HINT: Hint = {
  ...{ id: '', key: undefined, words: [], kind: undefined, about: undefined, group: hashText(''), ...UNRELATED },
  ...{ event: undefined, isFlag: false, isRecord: false, isKey: false, guidance: undefined },
};
export const KEY_NAME: Hint = { ...NO_HINT, id: 'key', isKey: true };

export function hintWith(fields: Partial<Hint>): Hint {
  const hint = Object.assign({ ...NO_HINT }, fields);
  const { words, kind, about, group, related, after, before, reached, isRecord, guidance } = hint;
  const relatives = hint.hasRelated || after.length + before.length > 0 ? JSON.stringify([related, after, before]) : '';
  const subject = about ? `${about.noun}:${about.subject.nouns.length}` : '';
  hint.id = `${words.join()}/${nameOf(kind)}/${subject}/${group}${relatives}${reached || ''}${isRecord ? '!' : ''}${guidance?.id ?? ''}`;
  return hint;
}

/** Equal for hints that are alike in every way, also across schemas. Guidance belongs to one call, so that has none. */
export function fullIdOf({ id, kind, about, event, isFlag, guidance }: Hint): string | undefined {
  return guidance ? undefined : `${id} ${numberOf(kind)} ${numberOf(about?.subject)} ${event} ${isFlag}`;
}

/** The hint for the items of a list, or the values of a map. The list's key was read in the singular. */
export function itemHint(hint: Hint): Hint {
  return hint.isKey || hint === NO_HINT ? hint : hintWith({ ...hint, ...UNRELATED, key: undefined, event: undefined });
}

/** The hint for a whole record. `name` is its subject, or the name of its table, fixture or export. */
export function recordHint(name: string | undefined, guidance: Guidance | undefined): Hint {
  if (name === undefined) return guidance ? hintWith({ guidance }) : NO_HINT;
  const words = telling(name);
  const { kind } = readKey(words.join(' '), 'object');
  return hintWith({
    words,
    kind: kind?.isNamed ? kind : undefined,
    about: aboutWords(words),
    isRecord: true,
    guidance,
  });
}

/** A text in capitals is taken for a code, unless its name says otherwise. */
export function asCode(hint: Hint): Hint {
  return hint.kind || hint.isKey ? hint : { ...hint, kind: kindNamed('code') };
}

/** The type to give a key whose schema takes anything. */
export function usualType({ kind, isFlag }: Hint): 'string' | 'number' | 'date' | 'boolean' {
  if (isFlag) return 'boolean';
  return kind?.date ? 'date' : kind?.number && !kind.forms ? 'number' : 'string';
}
