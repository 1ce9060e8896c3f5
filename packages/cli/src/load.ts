// Reads the user's module, and picks one of its exports.

import { readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, extname } from 'node:path';
import { isModuleNamespaceObject } from 'node:util/types';
import {
  type Dictionary,
  didYouMean,
  escapeRegex,
  isPlainObject,
  messageOf,
  reach,
} from '@joinery/core/adapter/schemas';
import { createJiti } from 'jiti';
import Joi from 'joi';
import { fieldDecorators } from './field-decorators.ts';

/** The size of the largest description that is read. */
const MOST_BYTES = 20_000_000;

/** JSON begins with an ASCII character, so the zero beside it gives UTF-16 away even without a byte-order mark. */
function decode(bytes: Buffer): string {
  const encoding =
    bytes[0] === 0xff || bytes[1] === 0 ? 'utf-16le' : bytes[0] === 0xfe || bytes[0] === 0 ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Error('it is neither UTF-8 nor UTF-16. Save it as UTF-8');
  }
}

function readDescription(path: string, size: number): Joi.Schema {
  if (size > MOST_BYTES) throw new Error(`it is larger than ${MOST_BYTES / 1e6} MB, the limit for a description`);
  const text = decode(readFileSync(path));
  const cure = 'Write it with JSON.stringify(schema.describe())';
  let description: Dictionary | null;
  try {
    description = JSON.parse(text);
  } catch (error) {
    throw new Error(`it is not JSON (${messageOf(error)}). ${cure}`);
  }
  if (typeof description?.type !== 'string' || 'properties' in description)
    throw new Error(`it does not describe a Joi schema. ${cure}`);
  try {
    return (Joi as unknown as { build(description: unknown): Joi.Schema }).build(description);
  } catch (error) {
    const said = (error as Joi.ValidationError).details?.[0]?.message ?? messageOf(error).split('\n').at(-1);
    const reason = said?.includes('desc.type') ? 'it has a type that Joi does not know' : said;
    throw new Error(
      `Joi cannot build a schema from it (${reason}). JSON loses functions and extensions: export such a schema from a module`,
    );
  }
}

async function importExports(path: string): Promise<Dictionary> {
  if (readFileSync(path).subarray(0, 4).includes(0)) throw new Error('it is in UTF-16. Save it as UTF-8');
  const loaded = await createJiti(import.meta.url, {
    fsCache: false,
    tsconfigPaths: dirname(path),
    transformOptions: { babel: { plugins: [fieldDecorators] } },
  }).import<Dictionary>(path);
  // Both loaders wrap `module.exports`, and keep it as it is here.
  const exported: unknown = createRequire(import.meta.url).cache[path]?.exports ?? loaded;
  if (isModuleNamespaceObject(exported) || Object.hasOwn(Object(exported), '__esModule'))
    return { ...(exported as Dictionary) };
  // `module.exports` is the default export, and if it is a plain object its keys are named ones.
  const named = isPlainObject(exported) ? { ...exported } : {};
  return Object.defineProperty(named, 'default', {
    value: named.default ?? exported,
    enumerable: 'default' in named || Object.keys(named).length === 0,
  });
}

/** A module's exports by name. A description counts as a default export. */
export async function load(given: string): Promise<Dictionary> {
  const found = statSync(given, { throwIfNoEntry: false });
  if (!found?.isFile())
    throw new Error(
      `${found ? `${given} is not a file` : `There is no file ${given}`}. Give the path of a module, with its extension.`,
    );
  const path = realpathSync(given);
  try {
    return extname(path).toLowerCase() === '.json'
      ? { default: readDescription(path, found.size) }
      : await importExports(path);
  } catch (cause) {
    const [reason] = messageOf(cause).split(/\n(?:Require stack|\s+at )/);
    const line = new RegExp(`${escapeRegex(path)}:([1-9]\\d*)`).exec(String((cause as Error | undefined)?.stack))?.[1];
    throw new Error(`${given}${line ? `:${line}` : ''} could not be loaded: ${reason?.trim().replace(/\.?$/, '.')}`, {
      cause,
    });
  }
}

export function isPlan(value: unknown): boolean {
  const isEntry = (entry: unknown): boolean =>
    isPlainObject(entry) && 'schema' in entry && !Joi.isSchema(entry.count ?? entry.per, { legacy: true });
  return isPlainObject(value) && Object.values(value).some(isEntry);
}

/** A plan in which no table has a schema, as SQL allows. */
export function isBarePlan(value: unknown): boolean {
  const isEntry = (entry: unknown): boolean =>
    entry === false ||
    (isPlainObject(entry) &&
      ['count', 'per', 'overrides', 'references'].some(
        (key) => key in entry && !Joi.isSchema(entry[key], { legacy: true }),
      ));
  return isPlainObject(value) && Object.values(value).length > 0 && Object.values(value).every(isEntry);
}

/** What a command takes from a module. */
export interface Wanted {
  readonly noun: string;
  readonly cure: string;
  is(value: unknown): boolean;
}

/** The export with this name, or the only one that is what is wanted. */
export function pick(path: string, exports: Dictionary, name: string | undefined, { noun, cure, is }: Wanted): unknown {
  const names = Object.keys(exports).filter((key) => is(exports[key]));
  const list = names.length > 0 ? `Choose one with --export:\n${names.map((key) => `  ${key}`).join('\n')}` : cure;
  if (name !== undefined) {
    const value = Object.hasOwn(exports, name) ? exports[name] : reach(exports, name.split('.'));
    if (is(value)) return value;
    const problem =
      value === undefined
        ? `has no export "${name}"${didYouMean(name, names)}`
        : `exports "${name}", but it is no ${noun}`;
    throw new Error(`${path} ${problem}. ${list}`);
  }
  const values = new Set(names.map((key) => exports[key]));
  if (values.size === 0 && is(exports.default)) return exports.default;
  if (values.size === 1) return [...values][0];
  throw new Error(`${path} exports ${values.size === 0 ? `no ${noun}` : `several ${noun}s`}. ${list}`);
}
