// Uses one entry's matcher, and prints the size of each file that this loads, Joi aside.
// node loaded-files.mjs <import | require> <entry>
import { throws } from 'node:assert';
import { statSync } from 'node:fs';
import { Session } from 'node:inspector';
import { createRequire, register } from 'node:module';
import { fileURLToPath } from 'node:url';
import Joi from 'joi';

const [how, entry] = process.argv.slice(2);

// Stands in for both runners.
let registered;
const expect = { extend: (matchers) => (registered = matchers) };
Object.assign(globalThis, { expect, beforeEach() {}, __vitest_worker__: {} });
const VITEST = 'data:text/javascript,export const { expect } = globalThis';
register(
  `data:text/javascript,export const resolve = (name, context, next) => next(name.replace(/^vitest$/, '${VITEST}'), context)`,
);

const urls = new Set();
const session = new Session();
session.connect();
// Enabling it reports the scripts so far, so the listener comes after.
session.post('Debugger.enable');
session.on('Debugger.scriptParsed', ({ params }) => urls.add(params.url));

const loaded = how === 'import' ? await import(entry) : createRequire(import.meta.url)(entry);
const { matchers = registered, assertMatchesSchema } = loaded;
const utils = { matcherHint: String, RECEIVED_COLOR: String, DIM_COLOR: String };
const match =
  assertMatchesSchema ??
  ((value, schema) => {
    throw new Error(matchers.toMatchSchema.call({ utils }, value, schema).message());
  });
throws(() => match({ age: 7 }, { age: Joi.number().min(18) }), /number\.min/);

const files = [...urls].filter((url) => url.startsWith('file:')).map((url) => fileURLToPath(url));
console.log(JSON.stringify(Object.fromEntries(files.map((file) => [file, statSync(file).size]))));
