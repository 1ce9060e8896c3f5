// Believable texts for a key. Whoever asks for them still holds them to the rules.
import type { Policy } from '../generate/draw/policy.ts';
import type { Run } from '../generate/state/run.ts';
import type { Words } from '../text/formats/types.ts';
import { once } from '../util/memo.ts';
import { calendarText } from './calendar.ts';
import { earlierTime, type Hint } from './hint.ts';
import { nameOf } from './kinds/index.ts';
import type { Form, Kind } from './kinds/kind.ts';
import { latinNoun, noun, sentence, slug, twoWords } from './kinds/words.ts';
import { ENGLISH } from './lexicon.ts';
import { loginOf, type Text, toAscii } from './person.ts';
import { ANCHOR, DAY, EDGE, SECOND, timeIn, windowIn } from './time.ts';

export interface Believable {
  readonly make: Text;
  numbered(run: Run, index: number, attempt: number): string;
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

export function timeFor(hint: Hint, policy: Policy): (run: Run) => number {
  const style = hint.kind?.date;
  const [from, to] = windowIn(-EDGE, EDGE, policy.now ?? ANCHOR, style);
  return (run) => {
    const start = Math.max(from, earlierTime(hint, run.parent) || from);
    return timeIn(run.random, start, Math.max(to, start + DAY), style?.days ? DAY : SECOND);
  };
}

function formsOf(kind: Kind, policy: Policy): readonly Form[] {
  const { forms, number, date } = kind;
  if (forms && !number) return forms;
  if (number) {
    const scale = Number(`1e${number.places}`);
    return [
      ...(forms ?? []),
      () => (run) =>
        (run.random.int(Math.round(number.min * scale), number.max * scale) / scale).toFixed(number.places),
    ];
  }
  const iso =
    (length: number): Form =>
    (_, hint) => {
      const time = timeFor(hint, policy);
      return (run) => new Date(time(run)).toISOString().slice(0, length);
    };
  const compact: Form = (_, hint) => calendarText('YYYYMMDD', hint, timeFor(hint, policy));
  return date?.days ? [iso(10), iso(24), compact] : [iso(24), iso(10), compact];
}

/** The number can be read back from the text's last digits, so different numbers give different texts. */
function appendNumber(text: string, index: number, attempt: number): string {
  const stem = (attempt > 3 ? text.slice(0, Math.max(1, 12 - attempt)) : text).replace(/[\d\s]+$/, '');
  return index === 0 && stem ? stem : `${stem}${stem.includes(' ') ? ' ' : ''}${index}`;
}

/** Repeats the sibling that a key confirms. */
function confirming({ related: { same } }: Hint, text: Text): Text {
  if (same === undefined) return text;
  return (run, attempt) => {
    const original = run.parent?.[same];
    return attempt === 0 && typeof original === 'string' ? original : text(run, attempt);
  };
}

/** The ways to write a key's value, best first. `respell` adds those that only a narrow rule could need. */
export function* believableTexts(hint: Hint, policy: Policy, respell: boolean): Generator<Believable> {
  const { kind } = hint;
  const groups = [...(kind ? [formsOf(kind, policy)] : []), hint.isKey ? [latinNoun, slug] : [twoWords, noun]];
  for (const forms of groups) {
    const named = forms !== groups.at(-1);
    if (!named && kind?.alphabet) return;
    const spellings = [undefined, ...(respell ? SPELLINGS : [])];
    const texts = forms.map((form) => once(() => confirming(hint, form(policy.lexicon, hint))));
    for (const spell of spellings) {
      for (const [i, prepare] of texts.entries()) {
        const text = prepare();
        const make: Text = spell ? (run, attempt) => spell(text(run, attempt)) : text;
        const number = (named && i === 0 && !spell && kind?.numbered) || appendNumber;
        const last = named && spell === spellings.at(-1) && i === forms.length - 1;
        yield {
          make,
          named,
          last,
          natural: named && !spell,
          numbered: (run, index, attempt) => number(make(run, attempt), index, attempt),
        };
      }
    }
  }
}

/** Words, or the characters of a code, that run to a length from `min` to `max`. */
export function filler(hint: Hint, { lexicon }: Policy, run: Run, min: number, max: number): string {
  const alphabet = hint.kind?.alphabet;
  if (alphabet) return run.random.text(alphabet, Math.max(min, Math.min(max, 16)));
  const prose = nameOf(hint.kind) === 'description' || nameOf(hint.kind) === 'body';
  const next = (prose ? sentence : noun)(lexicon, hint);
  const parts: string[] = [];
  for (let length = -1; length < min; ) {
    const part = next(run, 0);
    parts.push(part);
    length += part.length + 1;
  }
  const text = parts.join(' ').slice(0, max);
  return text.endsWith(' ') ? `${text.slice(0, -1)}s` : text;
}

/** Supplies the words for a format: a mailbox that fits the object's person, a path that fits the key. */
export function wordsFor(hint: Hint, policy: Policy): (run: Run, attempt: number) => Words {
  let run: Run;
  let attempt = 0;
  const word = latinNoun(ENGLISH, hint);
  const path = slug(ENGLISH, hint);
  const login = once(() => loginOf(policy.lexicon, hint, ['.', '.', '_', '']));
  const time = timeFor(hint, policy);
  const link = hint.kind?.link;
  const ownPath = link?.path(ENGLISH, hint);
  const words: Words = {
    word: () => word(run, 0),
    mailbox: () => login()(run, attempt),
    scheme: link?.scheme,
    path: () => (attempt > 1 ? `/${word(run, 0)}` : ownPath ? ownPath(run, 0) : `/${path(run, 0)}`),
    time: () => time(run),
  };
  return (current, number) => {
    run = current;
    attempt = number;
    return words;
  };
}
