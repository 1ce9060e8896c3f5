// biome-ignore-all lint/suspicious/noUselessRegexBackrefs: users' patterns have them
import { example, invalidExamples } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { example as exampleOfSource } from '../../src/example.ts';
import { parse } from '../../src/regex/pattern.ts';
import { simulateMatch, simulationEffort } from '../../src/regex/simulation.ts';
import { wouldStall } from '../../src/regex/stall.ts';
import { built, refusal, times } from '../helpers.mjs';

const textsUpTo = (length) =>
  length === 0 ? [''] : ['', ...textsUpTo(length - 1).flatMap((rest) => [...'aB1 😀'].map((first) => first + rest))];

describe('a simulation', () => {
  const texts = textsUpTo(4);

  it.each([
    ...[/^(a|B1)*$/, /a+?B/, /^(a*)*$/, /^(?:a?B?){2,3}$/, /\b1\B/, /^.{2}$/u, /^.{2}$/, /(?<=a\w*)1/, /(?<!\s)😀/u],
    ...[/^(?=.*\d)(?!.*\s).{3,}$/, /^(\w)\1/i, /^(a(\1B)+)+$/, /(?<x>\w+) \k<x>/, /^$|a$/m],
  ])('matches what JavaScript does for %s', (regex) => {
    expect(texts.filter((text) => simulateMatch(parse(regex), text))).toEqual(texts.filter((text) => regex.test(text)));
  });

  it.each([
    [/^(a+)+$/, `${'a'.repeat(40)}!`, true],
    [/^(a+)+$/, 'a'.repeat(4000), false],
    [/^(a+)+b|^a+$/, 'a'.repeat(40), true],
    [/^(a*)*\1!$/, 'a'.repeat(40), true],
    [/\s+$/, `${' '.repeat(100_000)}x`, true],
    [/\s+$/, 'a b '.repeat(100_000), false],
    [/^[a-z]+(?:-[a-z]+)*$/, `${'ab-'.repeat(500)}!`, false],
  ])('tells whether %s would stall on text %#', (regex, text, stalls) => {
    expect(wouldStall(regex, text)).toBe(stalls);
  });
});

describe('a pattern that backtracks', () => {
  const words = /^(\w+\s?)*$/;
  const sentence = Joi.string().min(60).pattern(/\.$/);

  it('is refused if it is impossible', () => {
    expect(refusal(() => example(Joi.string().pattern(/^(?:.{3,}.{2})+^$/), { seed: 1 })).rule).toBe('string.pattern');
  });

  it.each([/^(\w+)+\u03c2(?<=(\1+){1,3})$/u, /^(\w+)+\u03c2(?!\1*$)$/u])(
    'pays for the moves through %s, so that the search ends',
    (regex) => {
      const before = simulationEffort();
      expect(refusal(() => exampleOfSource(Joi.string().pattern(regex), { seed: 282 })).rule).toBe('string.pattern');
      expect(simulationEffort() - before).toBeLessThan(15_000_000);
    },
  );

  it.each([
    ['an alternative', Joi.alternatives(Joi.string().pattern(words), sentence)],
    ['an item', Joi.array().items(Joi.string().pattern(words), sentence)],
    ['a condition', Joi.object({ a: sentence, b: Joi.when('a', { is: Joi.string().pattern(words), then: 1 }) })],
    ['a replacement', Joi.string().min(60).replace(words, '$&')],
  ])('is not shown text that was made for something else, in %s', (_, schema) => {
    const texts = built(schema, {}, 20).flatMap((value) => value.a ?? value);
    expect(texts.filter((text) => wouldStall(words, text))).toEqual([]);
  });

  it('is not shown an override or a near miss that would stall it, and is left as it was', () => {
    const schema = Joi.object({ text: Joi.string().pattern(words).min(50) });
    expect(refusal(() => example(schema, { overrides: { text: `${'a'.repeat(60)}!` } })).message).toContain(
      'backtrack',
    );
    expect(invalidExamples(schema).map(({ type }) => type)).toContain('string.pattern.base');
    expect(Object.hasOwn(words, 'exec')).toBe(false);
  });

  it.each([/^(\d(\1\.)+)+$/, /^(a|b)(\1\1)(\2\2)+$/])('does not grow through the backreferences of %s', (regex) => {
    for (const text of times(100, (i) => example(Joi.string().pattern(regex), { seed: 400 + i })))
      expect(text).toSatisfy((one) => regex.test(one) && one.length < 1000);
  });
});
