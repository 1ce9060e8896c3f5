// Believable texts for a key. Whoever asks for them still holds them to the rules.

import type { Words } from '../text/formats/types.ts';
import { once } from '../util/memo.ts';
import { calendarText } from './calendar.ts';
import { earlierTime, type Hint } from './hint.ts';
import { nameOf } from './kinds/index.ts';
import type { Form, Kind } from './kinds/kind.ts';
import { latinNoun, noun, sentence, slug, twoWords } from './kinds/words.ts';
import { ENGLISH } from './lexicon.ts';
import { appendNumber, inTail, SHAPED_CAPACITY } from './numbering.ts';
import { loginOf, toAscii } from './person.ts';
import type { Setting, Style, Text } from './setting.ts';
import { ANCHOR, DAY, EDGE, SECOND, timeIn, windowIn } from './time.ts';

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

const joinWords = (text: string, glue: string): string => (toAscii(text).match(/[a-z\d]+/gi) ?? []).join(glue);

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
  const [from, to] = windowIn(-EDGE, EDGE, style.now ?? ANCHOR, dates);
  return (setting) => {
    const start = Math.max(from, earlierTime(hint, setting.parent) || from);
    return timeIn(setting.random, start, Math.max(to, start + DAY), dates?.days ? DAY : SECOND);
  };
}

function formsOf(kind: Kind, style: Style): readonly Form[] {
  const { forms, number, date } = kind;
  if (forms && !number) return forms;
  if (number) {
    const scale = Number(`1e${number.places}`);
    return [
      ...(forms ?? []),
      () => (setting) =>
        (setting.random.int(Math.round(number.min * scale), number.max * scale) / scale).toFixed(number.places),
    ];
  }
  const iso =
    (length: number): Form =>
    (_, hint) => {
      const time = timeFor(hint, style);
      return (setting) => new Date(time(setting)).toISOString().slice(0, length);
    };
  const compact: Form = (_, hint) => calendarText('YYYYMMDD', hint, timeFor(hint, style));
  return date?.days ? [iso(10), iso(24), compact] : [iso(24), iso(10), compact];
}

/** Repeats the sibling that a key confirms. */
function confirming({ related: { same } }: Hint, text: Text): Text {
  if (same === undefined) return text;
  return (setting, attempt) => {
    const original = setting.parent?.[same];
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
        bearsNumber: kind?.bearsNumber === true || hint.follows.length > 0,
        named,
        last: named && spell === spellings.at(-1) && i === forms.length - 1,
        natural: named && !spell,
        numbered: (setting, index, attempt) => number(make(setting, attempt), index, attempt),
      };
    }
  }
}

/** The ways to write a key's value, best first. `respell` adds those that only a narrow rule could need. */
export function* believableTexts(hint: Hint, style: Style, respell: boolean): Generator<Believable> {
  const { kind } = hint;
  if (kind) yield* inSpellings(formsOf(kind, style), kind, hint, style, respell);
  // A code or a secret never holds words.
  if (!kind?.alphabet)
    yield* inSpellings(hint.isKey ? [latinNoun, slug] : [twoWords, noun], undefined, hint, style, respell);
}

/** A longer filler repeats itself. */
const LONGEST_FRESH = 20_000;

/** Words, or the characters of a code, that run to a length from `min` to `max`. */
export function filler(hint: Hint, { lexicon }: Style, setting: Setting, min: number, max: number): string {
  const alphabet = hint.kind?.alphabet;
  if (alphabet) return setting.random.text(alphabet, Math.max(min, Math.min(max, 16)));
  const prose = nameOf(hint.kind) === 'description' || nameOf(hint.kind) === 'body';
  const next = (prose ? sentence : noun)(lexicon, hint);
  const parts: string[] = [];
  for (let length = -1; length < Math.min(min, LONGEST_FRESH); ) {
    const part = next(setting, 0);
    parts.push(part);
    length += part.length + 1;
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
