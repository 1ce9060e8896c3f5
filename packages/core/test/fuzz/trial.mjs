import { inspect, isDeepStrictEqual } from 'node:util';
import { PREFERENCES, witnessed } from './witness.mjs';

/** Functions are made anew for each value, so values are compared as text. */
export const same = (a, b) =>
  isDeepStrictEqual(a, b) || inspect(a, { depth: null, sorted: true }) === inspect(b, { depth: null, sorted: true });

const MODES = [
  (core, schema, options) => core.example(schema, options),
  (core, schema, options) => core.example(schema, { ...options, config: { includeOptional: true } }),
  (core, schema, options) =>
    core.example(schema, { ...options, chance: { optional: 0.5, allowed: 0.2, default: 0.2, example: 0.2 } }),
];

/** Generates for one random schema. The outcome is `valid`, `refused`, or a fault: `invalid`, `output` or `crashed`. */
export function trial(core, Joi, seed) {
  const { schema, value: witness } = witnessed(Joi, seed);
  const generate = (form) => MODES[seed % MODES.length](core, schema, { seed, form, preferences: PREFERENCES });
  const result = (outcome, detail) => ({ outcome, detail, seed, schema, witness });
  try {
    const value = generate('input');
    const verdict = schema.validate(value, PREFERENCES);
    if (verdict.error) return result('invalid', `${verdict.error.message} in ${inspect(value, { depth: 6 })}`);
    const output = generate('output');
    return same(output, verdict.value)
      ? result('valid')
      : result('output', inspect({ output, expected: verdict.value }, { depth: 6 }));
  } catch (error) {
    return error.name === 'GenerationError' ? result('refused', error.message) : result('crashed', error.stack);
  }
}
