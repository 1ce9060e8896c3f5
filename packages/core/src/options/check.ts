import Joi from 'joi';
import { isDate } from '../util/kinds.ts';
import { oneLine } from '../util/print.ts';
import { didYouMean } from '../util/suggest.ts';
import { type Dictionary, isPlainObject } from '../util/values.ts';

/** Throws unless a value suits the option called `name`. */
export type Check = (value: unknown, name: string) => void;
export type Checks = Readonly<Record<string, Check>>;

export function must(wanted: string, test: (value: unknown) => boolean): Check {
  return (value, name) => {
    if (!test(value)) throw new TypeError(`${name} must be ${wanted}, but got ${describe(value)}.`);
  };
}

/** Objects are named and not shown, as a misplaced one may hold a password. */
function describe(value: unknown): string {
  if (typeof value === 'string' && /:\/\/.*@/.test(value)) return 'a URL';
  return Array.isArray(value)
    ? 'an array'
    : typeof value === 'object' && value && !isDate(value)
      ? 'an object'
      : oneLine(value);
}

/** Checks an object with known fields. A field set to `undefined` counts as absent. */
export function fields(checks: Checks): Check {
  return (value, name) => {
    anObject(value, name);
    for (const [key, field] of Object.entries(value as Dictionary)) {
      const path = name === 'options' ? key : `${name}.${key}`;
      if (!Object.hasOwn(checks, key)) {
        const meant =
          name === 'options' && key in CONFIG && 'config' in checks
            ? ` (did you mean { config: { ${key} } }?)`
            : didYouMean(key, Object.keys(checks));
        throw new TypeError(`Unknown option "${path}"${meant}. The known ones are: ${Object.keys(checks).join(', ')}.`);
      }
      if (field !== undefined) checks[key]?.(field, path);
    }
  };
}

export function each(check: Check): Check {
  return (value, name) => {
    anObject(value, name);
    for (const [key, field] of Object.entries(value as Dictionary)) check(field, `${name}.${key}`);
  };
}

export const anObject = must(
  'an object',
  (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
);
export const aBoolean = must('true or false', (value) => typeof value === 'boolean');
export const aFunction = must('a function', (value) => typeof value === 'function');
export const aName = must('a string', (value) => typeof value === 'string' && value !== '');
export const aCount = must(
  'a whole number, 0 or more',
  (value) => Number.isSafeInteger(value) && (value as number) >= 0,
);
export const aPositiveCount = must(
  'a whole number, 1 or more',
  (value) => Number.isSafeInteger(value) && (value as number) > 0,
);
export const aSeed = must('a number or a string', (value) => Number.isFinite(value) || typeof value === 'string');
export const someOverrides = must('an object of values', (value) => isPlainObject(value) || Array.isArray(value));

const aChance = must('a number from 0 to 1', (value) => typeof value === 'number' && value >= 0 && value <= 1);
const isPath = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isLocale = (value: unknown): boolean =>
  typeof value === 'object' &&
  value !== null &&
  ['rawDefinitions', 'metadata', 'person', 'location', 'word'].some((part) => part in value);

export const checkWeights: Check = must(
  'a number for each value, none below 0 and one above it, such as { user: 9, admin: 1 }',
  (value) => {
    const weights = isPlainObject(value) ? Object.values(value) : [];
    return weights.every((weight) => Number.isFinite(weight) && Number(weight) >= 0) && weights.some(Boolean);
  },
);

export const CONFIG: Checks = {
  includeOptional: aBoolean,
  ignoreDefaults: aBoolean,
  ignoreValids: aBoolean,
  strictExample: aBoolean,
  strictInput: aBoolean,
  validateInput: aBoolean,
  constructorName: aName,
};

export const somePreferences: Check = (value, name) => {
  anObject(value, name);
  try {
    Joi.checkPreferences(value as Joi.ValidationOptions);
  } catch (cause) {
    throw new TypeError(`${name} must be Joi's validation preferences, but ${(cause as Error).message}.`, { cause });
  }
};

export const OPTIONS: Checks = {
  seed: aSeed,
  overrides: someOverrides,
  allowInvalid: aBoolean,
  traits: each(someOverrides),
  unique: must("a list of paths, such as ['email', ['shopId', 'sku']]", (value) =>
    [value].flat().every((entry) => isPath(entry) || (Array.isArray(entry) && entry.length > 0 && entry.every(isPath))),
  ),
  subject: aName,
  weights: each(checkWeights),
  generators: each(aFunction),
  preferences: somePreferences,
  chance: fields({ optional: aChance, unflagged: aChance, allowed: aChance, default: aChance, example: aChance }),
  form: must("'input' or 'output'", (value) => value === 'input' || value === 'output'),
  now: must(
    'a date',
    (value) =>
      (isDate(value) || typeof value === 'string' || typeof value === 'number') &&
      !Number.isNaN(new Date(value).getTime()),
  ),
  locale: must("a Faker locale, as from import { de } from '@faker-js/faker'", (value) =>
    [value].flat().every(isLocale),
  ),
  limits: fields({
    length: aPositiveCount,
    items: aPositiveCount,
    nodes: aPositiveCount,
    depth: aPositiveCount,
    cases: aPositiveCount,
  }),
  config: fields(CONFIG),
};

/** Throws if options are not an object, or hold an unknown or unsuitable one. */
export function checkOptions(options: unknown, checks: Checks = OPTIONS): void {
  if (options !== undefined && options !== null) fields(checks)(options, 'options');
}

/** The fields of an object that are set. */
export function defined<T extends object>(given: T | null | undefined): { [K in keyof T]?: Exclude<T[K], undefined> } {
  return Object.fromEntries(Object.entries(given ?? {}).filter(([, value]) => value !== undefined)) as never;
}
