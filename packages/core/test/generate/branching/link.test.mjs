import { boundaryExamples, example, invalidExamples } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { examples, refusal } from '../../helpers.mjs';

describe('a link whose conditions Joi cannot merge with its target', () => {
  const LINKS = [
    ['another link', Joi.link('/').when('$x', { otherwise: Joi.link('/') })],
    ['another type', Joi.link('/').when('$x', { otherwise: Joi.string() })],
    ['a concat', Joi.link('/').concat(Joi.string())],
    ['a shared schema', Joi.link('#word').concat(Joi.number())],
  ];
  const shared = Joi.string().id('word');

  it.each(LINKS)('is left out, for %s', (_, link) => {
    const schema = Joi.array().items(link).shared(shared);
    expect(examples(schema, {}, 3)).toEqual([[], [], []]);
    expect(invalidExamples(schema).map(({ type }) => type)).toContain('array.base');
    expect(boundaryExamples(schema).length).toBeGreaterThan(0);
  });

  it.each(LINKS)('is refused where it is required, for %s', (_, link) => {
    const schema = Joi.object({ next: link.required() }).shared(shared);
    expect(refusal(() => example(schema, { seed: 1 })).message).toContain('Cannot merge type');
  });

  it.each(LINKS)('is no key to leave out, as Joi throws then too, for %s', (_, link) => {
    const schema = Joi.array().items({ next: link }).shared(shared);
    expect(examples(schema, {}, 3)).toEqual([[], [], []]);
  });
});

describe('a link that leads back to itself for the same value', () => {
  it('gives way to an alternative before it', () => {
    const schema = Joi.alternatives(Joi.valid('a'), Joi.link('/'), Joi.link('/'));
    expect(examples(schema, {}, 3)).toEqual(['a', 'a', 'a']);
  });

  it('is not followed by Joi without end, whose links are left as they were', () => {
    const { validate } = Joi.link('/')._definition;
    const schema = Joi.object({ x: Joi.alternatives(Joi.valid('a'), Joi.link('/x'), Joi.link('/x')) });
    expect(refusal(() => example(schema, { overrides: { x: 'b' } })).message).toContain('circle');
    expect(Joi.link('/')._definition.validate).toBe(validate);
  });
});
