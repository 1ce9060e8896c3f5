// What is known of a value from its name and its place. Of its siblings, only those that are related to it have a say.
import { hashText } from '../random/hash.ts';
import { numberOf } from '../util/memo.ts';
import type { Dictionary } from '../util/values.ts';
import { readKey } from './keys/reading.ts';
import { aboutWords, telling } from './keys/subject-of.ts';
import { kindNamed, nameOf } from './kinds/index.ts';
import type { Kind } from './kinds/kind.ts';
import type { Setting } from './setting.ts';
import type { About } from './subjects/index.ts';

export interface NumberStyle {
  readonly min: number;
  readonly max: number;
  readonly places: number;
}

/** In years from now. */
export interface DateStyle {
  readonly from: number;
  readonly to: number;
  readonly days?: boolean;
}

/** What a seeder knows of the records that one refers to. */
export interface Lineage {
  /** The keys that refer to those whose times are known. */
  readonly keys: readonly string[];
  /** When the newest was made. */
  notBefore(record: Dictionary): number;
  /** For each key that refers to one, how to find it. */
  readonly related: ReadonlyMap<string, (record: Dictionary) => unknown>;
  /** Throws if `related` has yet to be read from the database. The seeder then reads it, and draws the record again. */
  needRelated(): void;
  /** Calls the user's function for one place in a record, unless that was done before the record had to be drawn again. */
  callOnce(index: number, stream: number, call: () => unknown): unknown;
}

/** What options and seeders say about a value and those inside it. */
export interface Guidance {
  /** Equal for guidance that gives the same values. */
  readonly id: string;
  readonly keys?: ReadonlyMap<string, Guidance> | undefined;
  readonly weights?: Readonly<Record<string, number>> | undefined;
  /** Picks one of the listed values, or leaves that to chance. */
  readonly choose?: ((setting: Setting) => unknown) | undefined;
  /** Other keys that have to be drawn first. */
  readonly follows?: readonly string[] | undefined;
  /** Whether an override or `unique` decides the value. */
  readonly leads?: boolean | undefined;
  /** For a whole record. */
  readonly isSubjectGiven?: boolean | undefined;
  readonly lineage?: Lineage | undefined;
}

export interface Hint {
  /** Equal for hints that give the same values. */
  readonly id: string;
  readonly key: string | undefined;
  readonly words: readonly string[];
  readonly kind: Kind | undefined;
  /** What the value is about: an object itself, and anything else as a part of its record. */
  readonly about: About | undefined;
  /** Tells the people or places of one object apart. */
  readonly group: number;
  /** The keys that it has to agree with, by what they are to it. */
  readonly related: Readonly<Record<string, string | undefined>>;
  readonly hasRelated: boolean;
  /** The times that it comes after, and before. */
  readonly after: readonly string[];
  readonly before: readonly string[];
  /** The keys to draw before it. */
  readonly follows: readonly string[];
  /** The word for what has happened, and for a status the stage that the record's dates say it has reached. */
  readonly event: string | undefined;
  readonly reached: number;
  readonly isFlag: boolean;
  /** Whether the value is a whole record with a name of its own, or is to be a key. */
  readonly isRecord: boolean;
  readonly isKey: boolean;
  readonly guidance: Guidance | undefined;
}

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
