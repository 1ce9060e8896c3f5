import { type matchers, schemaToMatch } from './matchers.ts';

interface Asymmetric {
  asymmetricMatch(value: unknown): boolean;
  toAsymmetricMatcher(): string;
}

type MatcherHost = { toMatchSchema(...args: unknown[]): Asymmetric };

/**
 * A runner keeps an asymmetric matcher's arguments for its diff. Vitest then prints all of a schema's internals, and
 * Jest copies them and trips over Joi's getters. So the schema is kept in a closure.
 */
function hideSchema(holder: MatcherHost): void {
  const create = holder.toMatchSchema;
  holder.toMatchSchema = (...args) => {
    const { type } = schemaToMatch(args[0]);
    const [real, shown] = [create(...args), create()];
    shown.asymmetricMatch = (value) => real.asymmetricMatch(value);
    shown.toAsymmetricMatcher = () => `${shown}<Joi.${type}()>`;
    return shown;
  };
}

/** Adds the matchers to a runner's `expect`. */
export function register(expect: { extend(given: typeof matchers): void }, all: typeof matchers): void {
  expect.extend(all);
  // Where Vitest keeps the asymmetric matchers for the `expect` in a test's context.
  const forContexts = Reflect.get(globalThis, Symbol.for('asymmetric-matchers-object'));
  for (const holder of [expect, Reflect.get(expect, 'not'), forContexts]) {
    if (holder?.toMatchSchema) hideSchema(holder);
  }
}
