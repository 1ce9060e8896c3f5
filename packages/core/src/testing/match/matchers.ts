import type Joi from 'joi';
import { recipeFor, recipeOf } from '../../factory/source.ts';
import { somePreferences } from '../../options/check.ts';
import { isLiveSchema, type Schema, settingsOf } from '../../spec/internals.ts';
import { readRoot } from '../../spec/read/index.ts';
import { compile } from '../../spec/schema.ts';
import { traitsOf } from '../../spec/traits.ts';
import { detailsOf, validateAll, withPlainErrors } from '../../spec/validate.ts';
import { isPrimitive } from '../../util/values.ts';
import { outline, type Paint, shortly } from './outline.ts';
import { inThisRealm } from './realm.ts';
import { report } from './report.ts';
import type { RouteTestOptions } from './routes.ts';

/** What Jest and Vitest both give a matcher. */
export interface MatcherContext {
  readonly isNot?: boolean | undefined;
  /** Absent when the matcher is used asymmetrically. */
  readonly promise?: string | undefined;
  readonly utils: {
    matcherHint(name: string, received?: string, expected?: string, options?: object): string;
    RECEIVED_COLOR(text: string): string;
    DIM_COLOR(text: string): string;
  };
}

export interface MatcherResult {
  pass: boolean;
  message(): string;
}

/** The matchers as they appear on `expect(…)`. */
export interface SchemaMatchers<R = void> {
  /**
   * The value is valid under a Joi schema, a plain object of schemas, a factory or an entity class. Joi's conversions
   * apply unless `{ convert: false }` is passed. Await it if the schema has `external` rules.
   */
  toMatchSchema(schema: unknown, preferences?: Joi.ValidationOptions): R;
  /** The value is a Joi schema. */
  toBeSchema(): R;
  /** The value is a Joi schema, or something that Joi can compile to one. */
  toBeSchemaLike(): R;
  /** The application passes `testRoutes` of @joinery/http. It sends real writes and deletes, so it needs a test database. */
  toPassRouteTests(options?: RouteTestOptions): Promise<void>;
}

const MISSING: Joi.ValidationErrorItem = {
  message: 'is required: add .optional() to the schema if undefined should match',
  path: [],
  type: 'any.required',
};

function outcome(
  context: MatcherContext,
  name: string,
  expected: string,
  pass: boolean,
  body: (paint: Paint) => string,
): MatcherResult {
  const { isNot, promise, utils } = context;
  const paint: Paint = { bad: (text) => utils.RECEIVED_COLOR(text), dim: (text) => utils.DIM_COLOR(text) };
  return {
    pass,
    message: () => `${utils.matcherHint(name, 'received', expected, { isNot, promise })}\n\n${body(paint)}`,
  };
}

/** Joi's problems with a value, at their places even where `error()` hides them. */
function problemsIn(
  schema: Schema,
  value: unknown,
  error: Error,
  preferences: Joi.ValidationOptions,
): Joi.ValidationErrorItem[] {
  const plain =
    'details' in error
      ? undefined
      : validateAll(withPlainErrors(schema), value, { ...preferences, externals: false }).error;
  return [...detailsOf(error), ...(plain?.details ?? [])];
}

export function schemaToMatch(given: unknown): Schema {
  return given !== undefined && isPrimitive(given) ? compile(given) : recipeFor(given).schema;
}

function toMatchSchema(
  this: MatcherContext,
  received: unknown,
  given: unknown,
  options?: unknown,
): MatcherResult | Promise<MatcherResult> {
  const schema = schemaToMatch(given);
  if (options !== undefined) somePreferences(options, "toMatchSchema's second argument");
  const preferences = {
    abortEarly: false,
    ...recipeOf(given)?.options.preferences,
    ...(options as Joi.ValidationOptions | undefined),
  };
  const result = (problems: () => Joi.ValidationErrorItem[], pass = false): MatcherResult =>
    outcome(this, 'toMatchSchema', 'schema', pass, (paint) =>
      pass
        ? ['Expected it not to match, but it does.', '', 'Received:', ...outline(received, [], paint)].join('\n')
        : report(received, problems(), paint),
    );
  const judged = (value: unknown, error: Error | undefined): MatcherResult =>
    result(() => problemsIn(schema, value, error as Error, preferences), !error);
  // Joi lets `undefined` pass by default, and a missing response body should not.
  const missing = received === undefined && (settingsOf(schema).presence ?? 'required') === 'required';

  if (preferences.externals === false || !traitsOf(readRoot(schema)).externals) {
    if (missing) return result(() => [MISSING]);
    const { error } = validateAll(schema, received, preferences);
    const local = error ? inThisRealm(received) : received;
    return judged(local, Object.is(local, received) ? error : validateAll(schema, local, preferences).error);
  }
  if (this.promise === undefined) {
    throw new TypeError(
      'A schema with external rules cannot be awaited inside another matcher. Use await expect(value).toMatchSchema(schema), or pass { externals: false }.',
    );
  }
  if (missing) return Promise.resolve(result(() => [MISSING]));
  const local = inThisRealm(received);
  return (schema as unknown as Joi.Schema).validateAsync(local, preferences).then(
    () => judged(local, undefined),
    (error: unknown) =>
      judged(local, typeof error === 'object' && error !== null ? (error as Error) : new Error(String(error))),
  );
}

function toBeSchema(this: MatcherContext, received: unknown): MatcherResult {
  const pass = isLiveSchema(received);
  return outcome(this, 'toBeSchema', '', pass, (paint) =>
    pass
      ? `Received a Joi ${received.type} schema.`
      : `Expected a Joi schema.\nReceived: ${paint.bad(shortly(received))}`,
  );
}

function toBeSchemaLike(this: MatcherContext, received: unknown): MatcherResult {
  try {
    const { type } = compile(received);
    return outcome(this, 'toBeSchemaLike', '', true, () => `Joi compiles it to a schema of type ${type}.`);
  } catch (error) {
    return outcome(this, 'toBeSchemaLike', '', false, () => (error as Error).message);
  }
}

/** For `expect.extend`. */
export const matchers: Record<
  Exclude<keyof SchemaMatchers, 'toPassRouteTests'>,
  (received: unknown, ...args: unknown[]) => MatcherResult | Promise<MatcherResult>
> = {
  toMatchSchema,
  toBeSchema,
  toBeSchemaLike,
};
