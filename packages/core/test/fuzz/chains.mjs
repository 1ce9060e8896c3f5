// Free chains of Joi's methods. Nothing keeps them satisfiable. A chain is data, so that one rule can be taken out.
import { inspect } from 'node:util';
import { COMMON, KEYS, STEPS } from './chain-steps.mjs';

const LEAVES = ['string', 'string', 'string', 'number', 'number', 'boolean', 'date', 'binary', 'any'];
const CONTAINERS = ['object', 'object', 'array', 'array', 'alternatives'];

class Chain {
  constructor(type, steps) {
    this.type = type;
    this.steps = steps;
  }

  [inspect.custom]() {
    const show = (arg) => inspect(arg, { depth: null, breakLength: Infinity, compact: true });
    return `Joi.${this.type}()${this.steps.map(([name, ...args]) => `.${name}(${args.map(show).join(', ')})`).join('')}`;
  }
}

/** A step that refers to a sibling makes Joi throw where there is none, so it is seldom kept there. */
const refersOut = ([name, ...args]) =>
  name === 'when' || (name === 'conditional' && typeof args[0] === 'string') || args.some((arg) => arg?.ref);

export function randomChain(d, depth, hasSiblings = false, wanted = undefined) {
  const type = wanted ?? d.pick(depth > 0 && d.chance(0.55) ? CONTAINERS : LEAVES);
  const inObject = type === 'object' || (hasSiblings && type !== 'array');
  const child = (own) => randomChain(d, depth - 1, inObject, own);
  const keys = type === 'object' ? d.some(KEYS, d.int(0, 3)).map((key) => ['keys', { [key]: child() }]) : [];
  const first = type === 'array' || type === 'alternatives' ? [STEPS[type][0](d, child)] : keys;
  const count = depth < 0 ? d.int(0, 1) : d.int(0, 4);
  const rest = Array.from({ length: count }, () => d.pick(d.chance(0.62) ? STEPS[type] : COMMON)(d, child));
  return new Chain(type, [...first, ...rest.filter((step) => hasSiblings || !refersOut(step) || d.chance(0.05))]);
}

const isLiteralObject = (value) => value?.constructor === Object;

export function toSchema(Joi, { type, steps }) {
  const built = (arg) => {
    if (arg instanceof Chain) return toSchema(Joi, arg);
    if (!isLiteralObject(arg)) return arg;
    return arg.ref ? Joi.ref(arg.ref) : Object.fromEntries(Object.entries(arg).map(([key, one]) => [key, built(one)]));
  };
  return steps.reduce((schema, [name, ...args]) => {
    try {
      return schema[name](...args.map(built));
    } catch {
      // Joi refuses some combinations when they are built.
      return schema;
    }
  }, Joi[type]());
}

function* argsWithoutOneRule(arg) {
  if (arg instanceof Chain) yield* withoutOneRule(arg);
  for (const [key, inner] of isLiteralObject(arg) ? Object.entries(arg) : []) {
    for (const changed of argsWithoutOneRule(inner)) yield { ...arg, [key]: changed };
  }
}

/** Every chain that lacks one of this one's steps, at any depth. */
export function* withoutOneRule({ type, steps }) {
  for (const [i, step] of steps.entries()) {
    yield new Chain(type, steps.toSpliced(i, 1));
    for (const [place, arg] of step.entries()) {
      for (const changed of argsWithoutOneRule(arg)) yield new Chain(type, steps.with(i, step.with(place, changed)));
    }
  }
}

/** The paths of keys in a chain, through its arrays and alternatives. */
export function pathsIn({ steps }) {
  return steps.flatMap(([name, arg]) => {
    if (name === 'items' || name === 'try') return pathsIn(arg);
    const [key, inner] = name === 'keys' ? Object.entries(arg)[0] : [];
    return inner ? [[key], ...pathsIn(inner).map((path) => [key, ...path])] : [];
  });
}
