// Candidates for a rule that cannot be read, such as `custom` or an extension's. Most such rules want a common format.

import type { Random } from '../../random/random.ts';
import type { Hint } from '../../realistic/hint.ts';
import { KINDS, kindNamed } from '../../realistic/kinds/index.ts';
import { ANCHOR, DAY, LATER } from '../../realistic/time.ts';
import { cluesOf } from '../../spec/clues.ts';
import { build } from '../../spec/demands.ts';
import { probe } from '../../spec/probe.ts';
import { wholeEnds } from '../../spec/range.ts';
import type { Spec } from '../../spec/types.ts';
import { DIGITS, HEX, LOWER, UPPER } from '../../text/alphabet.ts';
import { once } from '../../util/memo.ts';
import { copy } from '../../util/values.ts';
import { type Compiler, type Draw, FAIL, type Node } from '../draw/node.ts';

const iso = (random: Random, around = ANCHOR): string => new Date(around - random.below(900) * DAY).toISOString();
const base64url = (value: object): string => Buffer.from(JSON.stringify(value)).toString('base64url');

/** Formats that no kind of key has. */
const FORMATS: readonly ((random: Random) => string)[] = [
  (random) => JSON.stringify({ [random.text(LOWER, 4)]: random.below(100) }),
  (random) => JSON.stringify([random.below(100), random.below(100)]),
  iso,
  (random) => iso(random).slice(0, 10),
  (random) => iso(random, LATER),
  (random) => iso(random, LATER).slice(0, 10),
  (random) => iso(random).slice(0, 19).replace('T', ' '),
  (random) => iso(random).slice(0, 7),
  ...['/', '-', '.'].map(
    (mark) => (random: Random) => [`0${random.int(1, 9)}`, `0${random.int(1, 9)}`, random.int(1990, 2020)].join(mark),
  ),
  (random) => `1${random.below(10)}:${random.int(10, 59)}:${random.int(10, 59)}`,
  (random) => String(random.int(1, 9)),
  (random) => `${random.int(1, 99)}.${random.int(10, 99)}`,
  (random) => `${random.int(1, 9)},${random.int(10, 99)}`,
  (random) => `${random.text(LOWER, 4)},${random.text(LOWER, 5)}`,
  (random) => `${random.text(LOWER, 4)}:${random.pick(['asc', 'desc'])}`,
  (random) => `${random.int(1, 59)}${random.pick(['s', 'm', 'h', 'd'])}`,
  (random) => `${random.below(60)} ${random.below(24)} * * *`,
  (random) =>
    `${base64url({ alg: 'HS256', typ: 'JWT' })}.${base64url({ sub: random.text(DIGITS, 6) })}.${random.text(LOWER, 43)}`,
  (random) => btoa(random.text(LOWER, 12)),
  (random) => `0x${random.text(HEX, 40)}`,
  (random) => `0x${random.text(HEX, 64)}`,
  (random) => `01${random.text('0123456789ABCDEFGHJKMNPQRSTVWXYZ', 24)}`,
  (random) => `c${random.text(LOWER + DIGITS, 24)}`,
  (random) => `+442079460${random.text(DIGITS, 3)}`,
  (random) => `192.0.2.0/${random.int(24, 32)}`,
  (random) => random.text(LOWER, 6),
  (random) => random.text(UPPER, 6),
  (random) => random.pick(['true', 'false']),
  (random) => random.pick(['US', 'GB', 'DE']),
  (random) => random.pick(['USD', 'EUR']),
  ...[8, 9, 10].map((length) => (random: Random) => `0${random.text(DIGITS, length)}`),
  (random) => `Bearer ${random.text(HEX, 32)}`,
  () => 'en',
  () => 'UTC',
  ...[4, 6, 9, 10, 11, 12, 14].map((length) => (random: Random) => random.text(DIGITS, length)),
];

/** A password with as many characters of each class as its length has room for. */
function strongPassword(random: Random, length: number): string {
  const classes = [LOWER, UPPER, DIGITS, '!@#$%&*'];
  return Array.from({ length }, (_, i) => random.pick(classes[i % 4] as string)).join('');
}

const using =
  (make: (random: Random) => unknown): Draw =>
  (run, key) =>
    make(run.random.seek(key));

function textGuesses(spec: Spec, hint: Hint, compiler: Compiler): Draw[] {
  const { words, numbers, ...clues } = cluesOf(spec);
  const { start, inside, end, ...asked } = probe(spec.opaque);
  const patterns = [...clues.patterns, ...asked.patterns];
  const [min, max] = spec.type === 'string' ? wholeEnds(spec.range, 1) : [1, Infinity];
  const fit = (length: number): number => Math.min(Math.max(length, min), max, 1000);
  const lengths = numbers.filter((number) => Number.isInteger(number) && number > 1 && number <= 512);
  const matching = (regexes: readonly RegExp[], least: number): Draw => {
    const wanted = once(() =>
      build(spec, (joi) =>
        regexes.reduce((text, regex) => text.pattern(regex), joi.string().min(fit(least)).max(fit(1000))),
      ),
    );
    return (run, key) => compiler.node(wanted(), hint).draw(run, key);
  };
  const named = spec.names.flatMap((name) => kindNamed(name.toLowerCase()) ?? []);
  const forms = [
    ...new Set([...named, ...(hint.kind ? [hint.kind] : []), ...KINDS].flatMap((kind) => kind.forms ?? [])),
  ];
  const fromForms = forms.map((form): Draw => {
    const text = once(() => form(compiler.policy.lexicon, hint));
    return (run, key) => {
      run.random.seek(key);
      return text()(run, 0);
    };
  });
  const around = (alphabet: string, length: number): Draw =>
    using((random) => {
      const room = Math.max(1, fit(start.length + length + end.length) - (start + inside.join('') + end).length);
      return (
        start + random.text(alphabet, room - (room >> 1)) + inside.join('') + random.text(alphabet, room >> 1) + end
      );
    });
  return [
    ...(start || end || inside.length > 0 ? [around(LOWER, 10), around(DIGITS, 8), around(HEX, 32)] : []),
    ...(patterns.length > 1 ? [matching(patterns.slice(0, 6), 1), matching(patterns.slice(0, 6), 12)] : []),
    ...patterns.map((regex) => matching([regex], 1)),
    ...fromForms.slice(0, named.length > 0 ? 4 : 0),
    ...[12, 20, 40].map((length) => using((random) => strongPassword(random, fit(length)))),
    ...words.map((word) => using(() => word)),
    ...FORMATS.map(using),
    ...fromForms,
    ...words.flatMap((word) => [
      using((random) => word + random.text(LOWER, 6)),
      using((random) => random.text(LOWER, 6) + word),
    ]),
    ...words.flatMap((word) => [
      using((random) => word + random.text(DIGITS, 6)),
      using((random) => random.text(LOWER, 4) + word + random.text(LOWER, 4)),
    ]),
    ...lengths.flatMap((length) =>
      [DIGITS, HEX, UPPER].map((alphabet) => using((random) => random.text(alphabet, length))),
    ),
  ];
}

function numberGuesses(spec: Spec): Draw[] {
  return cluesOf(spec).numbers.flatMap((number) => [
    ...[0, 1, -1].map((offset) => using(() => number + offset)),
    using((random) => number * random.int(1, 20)),
  ]);
}

/** A sibling's value, or one of its items, for rules that compare the two. */
const sibling: Draw = (run, key) => {
  const values = Object.values(run.parent ?? {}).flat();
  return values.length > 0 ? copy(run.random.seek(key).pick(values)) : FAIL;
};

/** An extension that converts text to an array or an object may take nothing else. */
function serialized(inner: Node): Draw[] {
  const as =
    (write: (value: object) => string): Draw =>
    (run, key) => {
      const value = inner.draw(run, key);
      return typeof value === 'object' && value !== null ? write(value) : value;
    };
  const joined = inner.spec.type === 'array' ? [',', ' ', ';', '|'] : [];
  return [...joined.map((mark) => as((list) => (list as unknown[]).join(mark))), as(JSON.stringify)];
}

export function guessesFor(inner: Node, hint: Hint, compiler: Compiler): () => readonly Draw[] {
  const { spec } = inner;
  return once(() => {
    if (spec.opaque.length === 0) return [];
    const given = [...spec.examples, ...(spec.default?.kind === 'value' ? [spec.default.value] : [])];
    return [
      ...given.map((value) => using(() => copy(value))),
      ...(spec.type === 'string' || spec.type === 'any' ? textGuesses(spec, hint, compiler) : []),
      ...(spec.type === 'number' || spec.type === 'any' ? numberGuesses(spec) : []),
      ...(spec.type === 'object' || spec.type === 'array' ? serialized(inner) : [sibling, sibling, sibling]),
    ];
  });
}
