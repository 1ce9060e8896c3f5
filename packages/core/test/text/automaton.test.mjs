import { describe, expect, it } from 'vitest';
import { Random } from '../../src/random/random.ts';
import { seedBits } from '../../src/random/seed.ts';
import { Automaton } from '../../src/text/automaton.ts';
import { languageOf } from '../../src/text/language.ts';
import { matching, textRules } from '../../src/text/rules.ts';

/** Every text of up to `length` characters of a small alphabet. */
const textsUpTo = (length) =>
  length === 0 ? [''] : ['', ...textsUpTo(length - 1).flatMap((rest) => [...'aB1 \n'].map((first) => first + rest))];
const TEXTS = textsUpTo(5);

const PATTERNS = [
  /a/,
  /^a+$/,
  /^(a|B1)*$/,
  /^[a-z]{2,3}$/i,
  /^\w\s\d?$/,
  /^a$/m,
  /^.{2}$/s,
  /\b1\b/,
  /a\B/,
  /^(?=.*\d)(?=.*[A-Z]).{3,}$/,
  /^(?!a)\w+$/,
  /(?<=a)B/,
  /(?<!a)1$/,
];

const accepts = (automaton, text) =>
  [...text].reduce((state, char) => automaton.move(state, automaton.classOf(char.codePointAt(0))), automaton.start)
    .accepts;

describe('an automaton', () => {
  it.each(PATTERNS)('accepts just what JavaScript does for %s', (regex) => {
    const automaton = new Automaton(textRules([matching(regex)]));
    expect(TEXTS.filter((text) => accepts(automaton, text))).toEqual(TEXTS.filter((text) => regex.test(text)));
  });

  it('holds a text to several patterns, inverted ones too', () => {
    const automaton = new Automaton(textRules([matching(/^\w{3}$/), matching(/1/), { regex: /aa|^1/, invert: true }]));
    const expected = TEXTS.filter((text) => /^\w{3}$/.test(text) && /1/.test(text) && !/aa|^1/.test(text));
    expect(TEXTS.filter((text) => accepts(automaton, text))).toEqual(expected);
  });
});

describe('a language', () => {
  it('knows its lengths, and samples a text of each', () => {
    const regex = /^(ab|cde){2}$/;
    const language = languageOf(textRules([matching(regex)]));
    const random = new Random(seedBits(1), 0).seek(0);
    expect(language.firstLengths(1, 99, 10)).toEqual([4, 5, 6]);
    for (const length of [4, 5, 6])
      expect(language.sample(random, length)).toSatisfy((text) => regex.test(text) && text.length === length);
  });

  it('proves that disjoint patterns leave nothing', () => {
    const language = languageOf(textRules([matching(/^\d+$/), matching(/^[a-z]+$/)]));
    expect([language.usualLengths(1, 50), language.provesEmpty(1, 50)]).toEqual([[], true]);
  });
});
