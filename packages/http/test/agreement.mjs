// How often Ajv, given a schema's part of a document, says what Joi does of a value that has been through JSON.
import { boundaryExamples, factory, invalidExamples } from '@joinery/core';
import { openapi } from '@joinery/http';
import Ajv from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import satisfiable from '../../core/test/schemas/satisfiable.cjs';
import workloads from '../../core/test/schemas/workloads.cjs';

export const INFO = { title: 'Shop', version: '1.0.0' };

/** Ajv's check for what a document says of a body. */
export async function checkFor(body, preferences) {
  const { paths, components } = await openapi([{ method: 'POST', path: '/', body, preferences }], INFO);
  const { schema } = paths['/'].post.requestBody.content['application/json'];
  return addFormats(new Ajv({ strict: false, logger: false })).compile({ ...schema, components });
}

function throughJson(value) {
  try {
    return [JSON.parse(JSON.stringify(value))];
  } catch {
    return [];
  }
}

/** A value that changes its verdict on the trip, as a strict date does, counts on neither side. */
export async function agreement(Joi) {
  const [valid, rejected] = [[], []];
  for (const [name, schema, , preferences] of [...satisfiable(Joi), ...Object.entries(workloads(Joi))]) {
    const [options, check] = [{ seed: 1, preferences }, await checkFor(schema, preferences)];
    const valuesOf = (list) => list(schema, options).map(({ value }) => value);
    const tallied = (values, verdict) =>
      values
        .flatMap(throughJson)
        .filter((value) => !schema.validate(value, preferences).error === verdict)
        .map((value) => ({ name, value, agrees: check(value) === verdict }));
    valid.push(...tallied([...factory(schema, options).buildList(20), ...valuesOf(boundaryExamples)], true));
    rejected.push(...tallied(valuesOf(invalidExamples), false));
  }
  const shareOf = (all) => ({ count: all.length, share: all.filter(({ agrees }) => agrees).length / all.length });
  return { valid: shareOf(valid), rejected: shareOf(rejected), misses: valid.filter(({ agrees }) => !agrees) };
}
