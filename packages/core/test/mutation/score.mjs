// How many changes to a schema its rejected and boundary values notice. docs/benchmarks.md has the method.
import { boundaryExamples, factory, GenerationError, invalidExamples } from '@joinery/core';
import { mutantsOf } from './mutants.mjs';

const JUNK = [undefined, null, '', 'x', '!', 0, -1, 0.5, 1e6, true, [], {}];

/** A value with one place changed at random, by code that knows nothing of the schema. */
function damaged(value, random) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const keys = value?.constructor === Object || Array.isArray(value) ? Object.keys(value) : [];
  if (keys.length > 0 && random() < 0.8) {
    const key = pick(keys);
    return Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: damaged(value[key], random) });
  }
  if (random() < 0.4) return pick(JUNK);
  if (typeof value === 'number') return value + pick([-10, -1, -0.5, 0.5, 1, 10]);
  if (typeof value === 'string')
    return pick([value.slice(1), value + value, `${value} `, value.toUpperCase(), `${value}!`]);
  if (value instanceof Date) return new Date(value.getTime() + pick([-1, 1]) * random() * 1e11);
  if (Array.isArray(value)) return pick([value.slice(1), [...value, ...value], value.toReversed()]);
  return keys.length > 0 ? { ...value, [pick(['x', 'other'])]: 1 } : pick(JUNK);
}

function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

function valuesOf(schema, preferences, samples) {
  const options = { seed: 1, preferences };
  const cases = [...invalidExamples(schema, options), ...boundaryExamples(schema, options)].map(({ value }) => value);
  const valid = factory(schema, options).buildList(Math.max(samples, cases.length));
  const random = seededRandom(1);
  return { cases, valid, broken: valid.map((value) => damaged(value, random)) };
}

function unlessImpossible(work) {
  try {
    return Object.values(work()).flat();
  } catch (error) {
    if (error instanceof GenerationError) return [];
    throw error;
  }
}

/** `entries` are a name, a schema, a valid value and preferences. `samples` random values help to tell if a change matters. */
export function score(entries, samples) {
  const tally = { changes: 0, real: 0, cases: 0, byCases: 0, byValid: 0, byMixed: 0, unnoticed: [] };
  for (const [name, schema, witness, preferences] of entries) {
    const accepts = (by, value) => !by.validate(value, preferences).error;
    const { cases, valid, broken } = valuesOf(schema, preferences, samples);
    const mixed = cases.map((_, i) => (i % 4 === 0 ? valid : broken)[i]);
    tally.cases += cases.length;
    for (const [change, mutant] of mutantsOf(schema)) {
      const tells = (values) => values.some((value) => accepts(schema, value) !== accepts(mutant, value));
      tally.changes++;
      const noticed = tells(cases);
      if (
        !noticed &&
        !tells([witness, ...valid, ...broken]) &&
        !tells(unlessImpossible(() => valuesOf(mutant, preferences, samples)))
      )
        continue;
      tally.real++;
      if (noticed) tally.byCases++;
      else tally.unnoticed.push(`${name}: ${change}`);
      if (tells(valid.slice(0, cases.length))) tally.byValid++;
      if (tells(mixed)) tally.byMixed++;
    }
  }
  return tally;
}
