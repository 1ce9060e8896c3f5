import { inspect, isDeepStrictEqual } from 'node:util';
import { preferences } from './chain-steps.mjs';
import { pathsIn, randomChain, toSchema, withoutOneRule } from './chains.mjs';
import { dice } from './dice.mjs';
import { same } from './trial.mjs';

const COUNT = 4;
const UNIQUE_COUNT = 8;
const show = (value) => inspect(value, { depth: 6, breakLength: Infinity, compact: true, maxStringLength: 80 });

/** Joi throws for some schemas, such as one that refers outside itself. */
function verdictOf(schema, value, options) {
  try {
    return schema.validate(value, options.preferences);
  } catch (error) {
    return { error };
  }
}

/** A factory's first values, and the error that ended them early. */
function firstValues(core, schema, options, count) {
  const values = [];
  try {
    const made = core.factory(schema, options);
    while (values.length < count) values.push(made.build());
    return { values };
  } catch (error) {
    if (error.name !== 'GenerationError') throw error;
    return { values, error };
  }
}

function faultInForms(schema, options, inputs, outputs) {
  for (const [i, input] of inputs.entries()) {
    const { error, value } = verdictOf(schema, input, options);
    if (error) return ['invalid', `${error.message} in ${show(input)}`];
    if (i < outputs.length && !same(outputs[i], value)) return ['output', show({ input, output: outputs[i], value })];
  }
}

function valuesAt(value, [key, ...rest]) {
  if (value === undefined || value === null) return [];
  if (key === undefined) return [value];
  if (Array.isArray(value)) return value.flatMap((item) => valuesAt(item, [key, ...rest]));
  return valuesAt(value[key], rest);
}

function faultInUnique(core, schema, given, path) {
  const options = { ...given, unique: [path.join('.')] };
  const make = (form) => firstValues(core, schema, { ...options, form }, UNIQUE_COUNT).values;
  let forms;
  try {
    forms = [make('input'), make('output')];
  } catch (error) {
    // A later step may have replaced the key.
    if (/^unique names/.test(error.message)) return undefined;
    throw error;
  }
  for (const values of forms) {
    const found = values.flatMap((value) => valuesAt(value, path));
    const repeats = found.some((one, i) => found.slice(0, i).some((other) => isDeepStrictEqual(one, other)));
    if (repeats) return ['repeat', `${path.join('.')} in ${show(values)}`];
  }
  return faultInForms(schema, options, ...forms);
}

/** A pattern may stall on a long text that was not made for it. */
const isShort = (value) => !/[^']{19}/.test((show(value).match(/'[^']*'|\w{19,}/g) ?? []).join());

function faultInContradiction(core, Joi, chain, options) {
  const schema = toSchema(Joi, chain);
  const mayStall = /[+*]\)[+*]|\}\)\+|\?\)\*/.test(inspect(chain));
  for (const looser of withoutOneRule(chain)) {
    for (const value of firstValues(core, toSchema(Joi, looser), options, COUNT).values) {
      if (value === undefined || (mayStall && !isShort(value))) continue;
      if (!verdictOf(schema, value, options).error) return ['contradiction', `it accepts ${show(value)}`];
    }
  }
}

function findFault(core, Joi, chain, options) {
  const schema = toSchema(Joi, chain);
  const { values, error } = firstValues(core, schema, options, COUNT);
  if (error?.kind === 'contradiction') {
    const fault =
      values.length > 0 ? ['contradiction', 'it gave a value'] : faultInContradiction(core, Joi, chain, options);
    return fault ? [fault[0], `${fault[1]}, though: ${error.summary}`] : ['impossible'];
  }
  if (values.length === 0) return ['refused'];
  const outputs = firstValues(core, schema, { ...options, form: 'output' }, values.length).values;
  const paths = pathsIn(chain);
  return (
    faultInForms(schema, options, values, outputs) ??
    faultInExample(core, schema, options) ??
    (paths.length > 0 ? faultInUnique(core, schema, options, paths[options.seed % paths.length]) : undefined) ?? [
      'valid',
    ]
  );
}

function faultInExample(core, schema, options) {
  try {
    const [input, output] = ['input', 'output'].map((form) => core.example(schema, { ...options, form }));
    return faultInForms(schema, options, [input], [output]);
  } catch (error) {
    if (error.name !== 'GenerationError') throw error;
    return error.kind === 'contradiction'
      ? ['contradiction', `a factory gave a value, though: ${error.summary}`]
      : undefined;
  }
}

/** The outcomes that are no fault. */
export const SOUND = ['valid', 'impossible', 'refused'];

function outcomeOf(core, Joi, chain, options) {
  try {
    return findFault(core, Joi, chain, options);
  } catch (error) {
    return ['crashed', error.stack];
  }
}

/** The smallest chain that shows the same kind of fault. */
function shrunk(core, Joi, chain, options, outcome) {
  for (const smaller of withoutOneRule(chain)) {
    if (outcomeOf(core, Joi, smaller, options)[0] === outcome) return shrunk(core, Joi, smaller, options, outcome);
  }
  return chain;
}

/** Generates for one free chain. The faults are `invalid`, `output`, `repeat`, a false `contradiction` and `crashed`. */
export function chainTrial(core, Joi, seed) {
  const d = dice(seed);
  const chain = randomChain(d, 2);
  const options = { seed, preferences: preferences(d) };
  const [outcome] = outcomeOf(core, Joi, chain, options);
  if (SOUND.includes(outcome)) return { outcome, seed };
  const smallest = shrunk(core, Joi, chain, options, outcome);
  const [, detail] = outcomeOf(core, Joi, smallest, options);
  return { outcome, seed, detail: `${detail}\n    ${inspect(smallest)}, ${show(options.preferences)}` };
}
