import * as core from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import workloads from '../schemas/workloads.cjs';

const { withExamples } = core;
const { string, number, object } = Joi.types();
const int = number.integer();
const { order, booking } = workloads(Joi);

describe('withExamples', () => {
  const exampleOf = (schema, path) => (path ? schema.extract(path) : schema).describe().examples;

  it('gives each key its part of the root example', () => {
    const documented = withExamples(order);
    const [whole] = exampleOf(documented);
    Joi.assert(whole, order);
    expect(exampleOf(documented, 'address.city')).toEqual([whole.address.city]);
    expect(documented.describe().keys.items.items[0].keys.sku.examples).toEqual([whole.items[0].sku]);
    expect(exampleOf(order)).toBeUndefined();
    expect(withExamples(order).describe()).toEqual(documented.describe());
  });

  it('keeps the examples that are there, and builds on them', () => {
    const documented = withExamples(object.keys({ name: string.example('Kept'), again: Joi.ref('name') }));
    expect(exampleOf(documented, 'name')).toEqual(['Kept']);
    expect(exampleOf(documented)).toEqual([{ name: 'Kept', again: 'Kept' }]);
  });

  it('has examples for keys that exclude each other', () => {
    const documented = withExamples(booking);
    const hidden = object.keys({ a: int.when('$admin', { is: true, otherwise: Joi.forbidden() }) });
    expect(exampleOf(withExamples(hidden), 'a')).toEqual([expect.any(Number)]);
    Joi.assert(exampleOf(documented, 'card')[0], string.creditCard().required());
    Joi.assert(exampleOf(documented, 'paypal')[0], string.email().required());
  });
});
