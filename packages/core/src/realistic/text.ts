// Believable texts for a key. Whoever asks for them still holds them to the rules.

import { UNBOUNDED } from '../spec/range.ts';
import { UPPER } from '../text/alphabet.ts';
import type { Words } from '../text/formats/types.ts';
import { once } from '../util/memo.ts';
import { loginOf } from './agreement/person.ts';
import { timelineFor } from './agreement/timeline.ts';
import { toAscii } from './ascii.ts';
import { calendarText } from './calendar.ts';
import { latinNoun, noun, sentence, slug } from './kinds/prose.ts';
import { objectId, uuid } from './kinds/technical.ts';
import { ofUnknownKey, plainQuality } from './kinds/words.ts';
import { ENGLISH } from './lexicon.ts';
import { appendNumber, inTail, SHAPED_CAPACITY } from './numbering.ts';
import { numberStyle, suggestionFor } from './numbers.ts';
import type { Setting, Style, Text } from './setting.ts';
import { ANCHOR, DAY, EDGE, SECOND, windowIn } from './time.ts';
import type { Form, Hint, Kind, NumberStyle } from './types.ts';

export interface Believable {
  readonly make: Text;
  numbered(setting: Setting, index: number, attempt: number): string;
  /** How many numbers that takes, if there is an end to them, and whether they look natural in it. */
  readonly capacity: number | undefined;
  readonly bearsNumber: boolean;
  /** Whether it comes from the key's name, and whether it is the last that does. */
  readonly named: boolean;
  readonly last: boolean;
  /** Whether it is one of the name's forms as it is, and not respelled. */
  readonly natural: boolean;
}

const joinWords = (text: string, glue: string): string =>
  toAscii(text)
    .replace(/^[^a-z\d]+|[^a-z\d]+$/gi, '')
    .replace(/[^a-z\d]+/gi, glue);

/** Ways to respell a text for patterns that would not take it as it is. */
const SPELLINGS: readonly ((text: string) => string)[] = [
  (text) => joinWords(text, ' '),
  (text) => joinWords(text, ''),
  (text) => joinWords(text, '-').toLowerCase(),
  (text) => joinWords(text, '_').toLowerCase(),
  (text) => joinWords(text, '').toLowerCase(),
  (text) => joinWords(text, '').toUpperCase(),
];

export function timeFor(hint: Hint, style: Style): (setting: Setting) => number {
  const dates = hint.kind?.date;
  const usual = windowIn(-EDGE, EDGE, style.now ?? ANCHOR, dates);
  const timeline = timelineFor(hint, style);
  return (setting) => timeline(setting, usual, dates?.days ? DAY : SECOND);
}

/** The number that a key of this kind would have, as text. */
function numberForm(hint: Hint, style: Style): Form {
  const { min, max, places } = numberStyle(hint, UNBOUNDED, style) as NumberStyle;
  const suggest = suggestionFor(hint, UNBOUNDED, style);
  return () => (setting, attempt) =>
    ((attempt === 0 ? suggest?.(setting) : undefined) ?? min + setting.random.float() * (max - min)).toFixed(places);
}

function formsOf(hint: Hint, { forms = [], number, date }: Kind, style: Style): readonly Form[] {
  if (!date) return number ? [...forms, () => numberForm(hint, style)(style.lexicon, hint)] : forms;
  const iso =
    (length: number): Form =>
    () => {
      const time = timeFor(hint, style);
      return (setting) => new Date(time(setting)).toISOString().slice(0, length);
    };
  const compact: Form = () => calendarText('YYYYMMDD', hint, timeFor(hint, style));
  const isDay = date.days || (hint.words.includes('date') && !['created', 'updated'].includes(hint.kind?.role ?? ''));
  return [...forms, ...(isDay ? [iso(10), iso(24)] : [iso(24), iso(10)]), compact];
}

/** Repeats the sibling that a key confirms. */
function confirming({ related: { same } }: Hint, text: Text): Text {
  if (same === undefined) return text;
  return (setting, attempt) => {
    const original = setting.sibling(same);
    return attempt === 0 && typeof original === 'string' ? original : text(setting, attempt);
  };
}

/** Some forms as they are, and then in each spelling. `kind` is given if they come from the key's name. */
function* inSpellings(
  forms: readonly Form[],
  kind: Kind | undefined,
  hint: Hint,
  style: Style,
  respell: boolean,
): Generator<Believable> {
  const named = kind !== undefined;
  const shaped = kind?.numbered ?? (kind?.alphabet ? inTail : undefined);
  const number = shaped ?? appendNumber;
  const spellings = [undefined, ...(respell ? SPELLINGS : [])];
  const texts = forms.map((form) => once(() => confirming(hint, form(style.lexicon, hint))));
  for (const spell of spellings) {
    for (const [i, prepare] of texts.entries()) {
      const text = prepare();
      const make: Text = spell ? (setting, attempt) => spell(text(setting, attempt)) : text;
      yield {
        make,
        capacity: shaped && !kind?.bearsNumber ? SHAPED_CAPACITY : undefined,
        // A value that follows other keys cannot be taken from a list that was made without them.
        bearsNumber: kind?.bearsNumber === true || (kind?.role === 'fullname' && hint.related.firstname !== undefined),
        named,
        last: named && spell === spellings.at(-1) && i === forms.length - 1,
        natural: named && !spell,
        numbered: (setting, index, attempt) => number(make(setting, attempt), index, attempt),
      };
    }
  }
}

/** What any key may hold. One that refers to something often wants an id, by a pattern that no word has. */
function plainForms({ kind, words }: Hint): readonly Form[] {
  if (words.length === 0) return [ofUnknownKey, noun];
  return [...(kind ? [] : [plainQuality]), ofUnknownKey, noun, objectId, uuid];
}

/** The ways to write a key's value, best first. `respell` adds those that only a narrow rule could need. */
export function* believableTexts(hint: Hint, style: Style, respell: boolean): Generator<Believable> {
  const { kind } = hint;
  if (kind) yield* inSpellings(formsOf(hint, kind, style), kind, hint, style, respell);
  // A code or a secret never holds words.
  if (!kind?.alphabet && hint.words.at(-1) !== 'code')
    yield* inSpellings(hint.isKey ? [latinNoun, slug] : plainForms(hint), undefined, hint, style, respell);
}

/** A longer filler repeats itself. */
const LONGEST_FRESH = 20_000;

/** Words, or the characters of a code, that run to a length from `min` to `max`. */
export function filler(hint: Hint, { lexicon }: Style, setting: Setting, min: number, max: number): string {
  const alphabet = hint.kind?.alphabet ?? (hint.words.at(-1) === 'code' ? UPPER : undefined);
  if (alphabet) return setting.random.text(alphabet, Math.max(min, Math.min(max, 16)));
  // A long text is prose, whatever its key is called.
  const next = ((hint.kind?.isProse && hint.kind.forms?.[1]) || (min > 40 && hint.words.length > 0 ? sentence : noun))(
    lexicon,
    hint,
  );
  const parts: string[] = [];
  for (let length = -1; length < Math.min(min, LONGEST_FRESH); ) {
    const [part, other] = [next(setting, 0), next(setting, 0)];
    parts.push(parts.includes(part) ? other : part);
    length += (parts.at(-1) as string).length + 1;
  }
  const fresh = parts.join(' ');
  const text = fresh.length < min ? fresh.padEnd(min, ` ${fresh}`) : fresh.slice(0, max);
  return text.endsWith(' ') ? `${text.slice(0, -1)}s` : text;
}

/** Supplies the words for a format: a mailbox that fits the object's person, a path that fits the key. */
export function wordsFor(hint: Hint, style: Style): (setting: Setting, attempt: number) => Words {
  let setting: Setting;
  let attempt = 0;
  const word = latinNoun(ENGLISH, hint);
  const path = slug(ENGLISH, hint);
  const login = once(() => loginOf(style.lexicon, hint, ['.', '.', '_', '']));
  const time = timeFor(hint, style);
  const link = hint.kind?.link;
  const ownPath = link?.path(ENGLISH, hint);
  const words: Words = {
    word: () => word(setting, 0),
    mailbox: () => login()(setting, attempt),
    scheme: link?.scheme,
    path: () => (attempt > 1 ? `/${word(setting, 0)}` : ownPath ? ownPath(setting, 0) : `/${path(setting, 0)}`),
    time: () => time(setting),
  };
  return (current, number) => {
    setting = current;
    attempt = number;
    return words;
  };
}
