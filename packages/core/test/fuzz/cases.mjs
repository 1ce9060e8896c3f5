import { inspect } from 'node:util';
import { arbitrary } from '@joinery/core/fast-check';
import fc from 'fast-check';
import { PREFERENCES, witnessed } from './witness.mjs';

/** Makes every kind of case for one random schema, and has Joi confirm each. Returns the faults and some counts. */
export function tryCases(core, Joi, seed) {
  const { schema } = witnessed(Joi, seed);
  const options = { seed, preferences: PREFERENCES };
  const errorOf = (value, by = schema) => by.validate(value, PREFERENCES).error;
  const faults = [];
  const fault = (what, value) => faults.push(`${seed}: ${what}: ${inspect(value, { depth: 5 })}`);
  try {
    const [invalid, boundary] = [core.invalidExamples(schema, options), core.boundaryExamples(schema, options)];
    const documented = core.withExamples(schema, options);
    for (const { value, path, type, reason } of invalid) {
      const error = errorOf(value);
      const [first = { path, type }] = error?.details ?? [];
      if (!error || !errorOf(value, documented)) fault(`accepted, though ${reason}`, value);
      else if (first.type !== type || first.path.join() !== path.join()) fault(`${first.type}, not ${type}`, value);
    }
    for (const { value, reason } of boundary)
      if (errorOf(value) || errorOf(value, documented)) fault(`rejected, though ${reason}`, value);
    let calls = 0;
    const property = fc.property(arbitrary(schema, { preferences: PREFERENCES }), (value) => {
      if (errorOf(value)) fault('an arbitrary value is rejected', value);
      return ++calls < 5 || calls > 200;
    });
    fc.check(property, { seed, numRuns: 5 });
    return { faults, found: invalid.length + boundary.length, missed: [...invalid.missed, ...boundary.missed] };
  } catch (error) {
    return { faults: error.name === 'GenerationError' ? faults : [`${seed}: ${error.stack}`], found: 0, missed: [] };
  }
}
