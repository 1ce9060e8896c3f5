import Joi from 'joi';
import { oneLine } from '../util/print.ts';
import { isPlainObject, isPrimitive } from '../util/values.ts';
import { isLiveSchema, live, SCHEMA, type Schema } from './internals.ts';

/** A Joi schema, or anything that Joi compiles to one, such as a plain object of schemas. */
export type SchemaLike<T = unknown> = Joi.AnySchema<T> | object;

const OLDEST = 16;

/** Turns what a user passed into a live schema, or says why it is none. */
export function toSchema(input: unknown): Schema {
  if (input === undefined || input === null) throw new Error('You must provide a Joi schema');
  const inner = findSchema(input, new Set());
  if (inner === input && inner) return inner;
  if (typeof input === 'function') {
    // Joi would make a custom rule of it, which is never what was meant at the root.
    throw notSchema(input, 'If the function returns a schema, call it: Joi.string(), not Joi.string.');
  }
  if (!inner && isPrimitive(input))
    throw notSchema(input, 'For a schema that takes just this value, pass Joi.valid(value).');
  if (!inner && isDescription(input)) {
    throw notSchema(input, 'It looks like the result of describe(): pass it through Joi.build() first.');
  }
  return compile(input, inner);
}

/** Compiles anything that Joi does, a lone string or number too, with the Joi of the schemas inside it. */
export function compile(input: unknown, inner = findSchema(input, new Set())): Schema {
  try {
    return live((inner?.$_root ?? Joi).compile(asLiteral(input) as Joi.SchemaLike));
  } catch (cause) {
    throw notSchema(input, `Joi cannot compile it: ${(cause as Error).message}.`, cause);
  }
}

function notSchema(input: unknown, why: string, cause?: unknown): TypeError {
  const message = `Expected a Joi schema or a plain object of schemas, but got ${oneLine(input)}. ${why}`;
  return new TypeError(message, cause ? { cause } : undefined);
}

function isDescription(input: unknown): boolean {
  return isPlainObject(input) && input.type === 'object' && isPlainObject(input.keys);
}

/** The first schema inside a literal: its Joi has to compile the rest. */
function findSchema(value: unknown, seen: Set<unknown>): Schema | undefined {
  if (typeof value !== 'object' || value === null || seen.has(value)) return undefined;
  seen.add(value);
  const version = isLiveSchema(value) ? value[SCHEMA].version : undefined;
  if (version ? Number.parseInt(version, 10) < OLDEST : 'isJoi' in value && '_type' in value) {
    const made = version ? `Joi ${version}` : `a Joi older than ${OLDEST}`;
    throw new TypeError(`This schema was made with ${made}, which Joinery cannot read. Upgrade: npm install joi@18`);
  }
  if (isLiveSchema(value)) return value;
  if (!Array.isArray(value) && !isPlainObject(value)) return undefined;
  for (const item of Object.values(value)) {
    const found = findSchema(item, seen);
    if (found) return found;
  }
  return undefined;
}

/** Joi compiles only the object literals of its own realm, and none without a prototype, such as a module. */
function asLiteral(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asLiteral);
  if (!isPlainObject(value) || isLiveSchema(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, asLiteral(item)]));
}
