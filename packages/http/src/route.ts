// The parts of a route, and a check of routes that the user wrote.
import {
  aName,
  anObject,
  cached,
  each,
  fields,
  must,
  type Route,
  recipeFor,
  singular,
  somePreferences,
  wordsOf,
} from '@joinery/core/adapter/schemas';
import type Joi from 'joi';

export const PARTS = ['params', 'query', 'headers', 'body'] as const;
export type Part = (typeof PARTS)[number];

export const titleOf = ({ method, path }: Pick<Route, 'method' | 'path'>): string => `${method} ${path}`;
export const takesBody = ({ method }: Pick<Route, 'method'>): boolean => ['POST', 'PUT', 'PATCH'].includes(method);
export const paramsIn = (path: string): string[] => path.match(/(?<=\{)[^}]+(?=\})/g) ?? [];

/** Two paths are one if only the names of their parameters differ. */
export const shapeOf = (path: string): string => path.replace(/\{[^}]*\}/g, '{}');

export const schemaOf = (given: unknown): Joi.Schema => recipeFor(given).schema as unknown as Joi.Schema;

const nouns = new Map<string, string>();

/** A name as one word in the singular: `order-lines` and `orderLine` are alike. */
export function nounOf(name: string): string {
  // The keys of a response may be ids, of which there is no end.
  if (nouns.size > 10_000) nouns.clear();
  return cached(nouns, name, () => singular(wordsOf(name).join('')));
}

/** What a path is about: its last word that is no parameter. */
export function subjectOf(path: string): string | undefined {
  return path.split('/').findLast((segment) => /^[a-z]/i.test(segment) && !/\{|^(api|v\d+)$/i.test(segment));
}

const aSchema = must('a Joi schema, or a plain object of them', (value) => typeof value === 'object' && value !== null);
const aText = must('a string', (value) => typeof value === 'string');
const someTexts = must(
  'a list of strings',
  (value) => Array.isArray(value) && value.every((one) => typeof one === 'string'),
);
const aRoute = fields({
  method: aName,
  path: must(
    "a path such as '/users/{id}'",
    (value) => typeof value === 'string' && /^\/(?!\/)/.test(value) && !/\/:|\?/.test(value),
  ),
  ...Object.fromEntries(PARTS.map((part) => [part, aSchema])),
  bodyType: must("'json', 'form' or 'multipart'", (value) => ['json', 'form', 'multipart'].includes(value as string)),
  responses: each((value, name) => {
    if (!/\.([1-5](\d\d|XX)|default)$/.test(name))
      throw new TypeError(`${name} is no status. Use one such as 200, '2XX' or default.`);
    aSchema(value, name);
  }),
  preferences: somePreferences,
  summary: aText,
  description: aText,
  tags: someTexts,
  files: someTexts,
  noSchema() {},
});

/** Copies of some routes, with live schemas. */
export function checkedRoutes(given: unknown): Route[] {
  must('a list of routes', Array.isArray)(given, 'routes');
  return (given as Route<object>[]).map((route, i) => {
    anObject(route, `routes[${i}]`);
    aRoute({ ...route, method: route.method ?? null, path: route.path ?? null }, `routes[${i}]`);
    const parts = PARTS.flatMap((part) => (route[part] ? [[part, schemaOf(route[part])]] : []));
    const responses = Object.entries(route.responses ?? {}).map(([status, schema]) => [status, schemaOf(schema)]);
    return {
      ...route,
      ...Object.fromEntries(parts),
      method: route.method.toUpperCase(),
      responses: Object.fromEntries(responses),
    };
  });
}
