// Candidates for a rule that cannot be read, such as `custom` or an extension's. Most such rules want a common format.
import type { Random } from '../../random/random.ts';
import { kindNamed, SHAPED_KINDS } from '../../realistic/kinds/index.ts';
import type { Hint, Kind } from '../../realistic/types.ts';
import { cluesOf } from '../../spec/clues.ts';
import { build } from '../../spec/demands.ts';
import { type Asked, probe } from '../../spec/probe.ts';
import { wholeEnds } from '../../spec/range.ts';
import type { Spec } from '../../spec/types.ts';
import { DIGITS, HEX, LOWER, UPPER } from '../../text/alphabet.ts';
import { once } from '../../util/memo.ts';
import type { Compiler, Draw, Node } from '../draw/node.ts';
import { anySibling } from '../draw/siblings.ts';
import { copyOf, failed, type Value } from '../state/failure.ts';
import { COMMON_FORMATS, LOCAL_PHONES, strongPassword } from './guess-formats.ts';

/** Brings a length within what the spec allows. */
type Fit = (length: number) => number;

const using =
  (make: (random: Random) => Value): Draw =>
  (run, stream) =>
    make(run.random.seek(stream));

/** Texts that start, contain and end with what the rule asked a probe about. */
function withAskedParts({ start, inside, end }: Asked, fit: Fit): Draw[] {
  if (!start && !end && inside.length === 0) return [];
  const middle = inside.join('');
  const around = (alphabet: string, length: number): Draw =>
    using((random) => {
      const room = Math.max(1, fit(start.length + length + end.length) - (start + middle + end).length);
      return start + random.text(alphabet, room - (room >> 1)) + middle + random.text(alphabet, room >> 1) + end;
    });
  return [around(LOWER, 10), around(DIGITS, 8), around(HEX, 32)];
}

/** Texts that match the patterns in the rule: all at once, and then each alone. */
function matchingPatterns(patterns: readonly RegExp[], spec: Spec, hint: Hint, compiler: Compiler, fit: Fit): Draw[] {
  const matching = (regexes: readonly RegExp[], least: number): Draw => {
    const wanted = once(() =>
      build(spec, (joi) =>
        regexes.reduce((text, regex) => text.pattern(regex), joi.string().min(fit(least)).max(fit(1000))),
      ),
    );
    return (run, stream) => compiler.node(wanted(), hint).draw(run, stream);
  };
  const together = patterns.length > 1 ? [1, 12].map((least) => matching(patterns.slice(0, 6), least)) : [];
  return [...together, ...patterns.map((regex) => matching([regex], 1))];
}

/** Every form of some kinds of key, each once. */
function formsOfKinds(kinds: readonly Kind[], hint: Hint, { policy }: Compiler): Draw[] {
  return [...new Set(kinds.flatMap((kind) => kind.forms ?? []))].map((form): Draw => {
    const text = once(() => form(policy.lexicon, hint));
    return (run, stream) => {
      run.random.seek(stream);
      return text()(run, 0);
    };
  });
}

/** The words in the rule, as the start, the end or the middle of a longer text. */
function withWordsInside(words: readonly string[]): Draw[] {
  const atAnEnd = (word: string): Draw[] => [
    using((random) => word + random.text(LOWER, 6)),
    using((random) => random.text(LOWER, 6) + word),
  ];
  const otherwise = (word: string): Draw[] => [
    using((random) => word + random.text(DIGITS, 6)),
    using((random) => random.text(LOWER, 4) + word + random.text(LOWER, 4)),
  ];
  return [...words.flatMap(atAnEnd), ...words.flatMap(otherwise)];
}

/** Codes as long as the numbers in the rule. */
function ofMentionedLengths(numbers: readonly number[]): Draw[] {
  return numbers
    .filter((number) => Number.isInteger(number) && number > 1 && number <= 512)
    .flatMap((length) => [DIGITS, HEX, UPPER].map((alphabet) => using((random) => random.text(alphabet, length))));
}

/** The most likely first. */
function textGuesses(spec: Spec, hint: Hint, compiler: Compiler): Draw[] {
  const { words, numbers, patterns } = cluesOf(spec);
  const asked = probe(spec.opaque);
  const [min, max] = spec.type === 'string' ? wholeEnds(spec.range, 1) : [1, Infinity];
  const fit: Fit = (length) => Math.min(Math.max(length, min), max, 1000);
  const kindsOfRuleNames = spec.names.flatMap((name) => kindNamed(name.toLowerCase()) ?? []);
  const allKinds = formsOfKinds(
    [...kindsOfRuleNames, ...(hint.kind ? [hint.kind] : []), ...SHAPED_KINDS],
    hint,
    compiler,
  );
  const namedKinds = allKinds.slice(0, kindsOfRuleNames.length > 0 ? 4 : 0);
  const passwords = [12, 20, 40].map((length) => using((random) => strongPassword(random, fit(length))));
  const bareWords = words.map((word) => using(() => word));
  return [
    ...withAskedParts(asked, fit),
    ...matchingPatterns([...patterns, ...asked.patterns], spec, hint, compiler, fit),
    ...namedKinds,
    ...passwords,
    ...bareWords,
    ...[...Object.values(COMMON_FORMATS), ...LOCAL_PHONES].map(using),
    ...allKinds,
    ...withWordsInside(words),
    ...ofMentionedLengths(numbers),
  ];
}

/** The numbers in the rule, their neighbours and their multiples. */
function numberGuesses(spec: Spec): Draw[] {
  return cluesOf(spec).numbers.flatMap((number) => [
    ...[0, 1, -1].map((offset) => using(() => number + offset)),
    using((random) => number * random.int(1, 20)),
  ]);
}

const toJson = (value: unknown): string =>
  JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? String(part) : part));

/** An extension that converts text to an array or an object may take nothing else. */
function serialized(inner: Node): Draw[] {
  const as =
    (write: (value: object) => string): Draw =>
    (run, stream) => {
      const value = inner.draw(run, stream);
      return !failed(value) && typeof value === 'object' && value !== null ? write(value) : value;
    };
  const joined = inner.spec.type === 'array' ? [',', ' ', ';', '|'] : [];
  const textOf = (item: unknown): string => (typeof item === 'object' ? toJson(item) : String(item));
  return [...joined.map((mark) => as((list) => [list].flat().map(textOf).join(mark))), as(toJson)];
}

export function guessesFor(inner: Node, hint: Hint, compiler: Compiler): () => readonly Draw[] {
  const { spec } = inner;
  return once(() => {
    if (spec.opaque.length === 0) return [];
    const given = [...spec.examples, ...(spec.default?.kind === 'value' ? [spec.default.value] : [])];
    return [
      ...given.map((value) => using(() => copyOf(value))),
      ...(spec.type === 'string' || spec.type === 'any' ? textGuesses(spec, hint, compiler) : []),
      ...(spec.type === 'number' || spec.type === 'any' ? numberGuesses(spec) : []),
      ...(spec.type === 'object' || spec.type === 'array' ? serialized(inner) : [anySibling, anySibling, anySibling]),
    ];
  });
}
