// Asks Joi about one part of a request or a response, with bounded work.
//
// Joi can stop at the first problem, or go on to the last, and a small body may have 100,000. So the verdict comes from
// a run that stops. Only then does a second run list the problems, and it is broken off where they are too many.
import type Joi from 'joi';
import { mapInner, opened, type Rule, type Schema } from './internals.ts';

/** How many problems the second run may come upon. Those of alternatives that it then drops count too. */
const MOST_REPORTS = 1000;
/** Joi may compare every two items of a unique list, so a longer one is judged only up to its first problem. */
const MOST_UNIQUE_ITEMS = 200;
const TOO_MANY = Symbol('too many problems');

export interface Rejection {
  readonly error: Error;
  /** Whether there may be problems that the error does not have. */
  readonly isPartial: boolean;
}

/** A list that is too long is refused before its items are compared. */
function withLengthBeforeUnique(schema: Schema): Schema {
  const first = schema._rules.findIndex(({ name }) => name === 'unique');
  const after = first < 0 ? [] : schema._rules.slice(first);
  if (after.length < 2 || !after.every(({ name }) => /^(unique|min|max|length)$/.test(name))) return schema;
  const inOrder = after.toSorted((a, b) => Number(a.name === 'unique') - Number(b.name === 'unique'));
  return Object.assign(schema.clone(), { _rules: [...schema._rules.slice(0, first), ...inOrder] });
}

/** Keeps the schemas inside from going on after a problem, whatever their own preferences say. */
function stopping(schema: Schema): Schema {
  const inner = (one: Schema): Schema =>
    one._preferences?.abortEarly === false ? opened(stopping(one).prefs({ abortEarly: true })) : stopping(one);
  return withLengthBeforeUnique(mapInner(schema, inner));
}

/** A pattern that repeats, or a custom rule, may be slow on a text that an earlier rule was meant to keep from it. */
const mayBeSlow = ({ name, args }: Rule): boolean =>
  name === 'custom' || (name === 'pattern' && /[*+{]/.test(String(args?.regex)));

/** A test for the values on which going on after a problem could be much work. */
function costlyFor({ type, _rules: rules, $_root: joi }: Schema): Joi.Schema | undefined {
  if (type === 'object') return joi.object().min(MOST_REPORTS + 1);
  if (rules.some(({ name }) => name === 'unique')) return joi.array().min(MOST_UNIQUE_ITEMS + 1);
  return rules.some(mayBeSlow) ? joi.string() : undefined;
}

function stoppingIfCostly(schema: Schema): Schema {
  const isCostly = costlyFor(schema)?.required();
  const then = schema.$_root.any().prefs({ abortEarly: true });
  return isCostly ? opened(withLengthBeforeUnique(schema).when(isCostly, { then })) : schema;
}

/** Has each schema tell of its problems as they arise, through `error()`. */
function telling(schema: Schema, tell: (reports: Joi.ErrorReport[]) => void, isBranch = false): Schema {
  const told = stoppingIfCostly(mapInner(schema, (inner, term) => telling(inner, tell, term === 'whens')));
  const own = schema.$_getFlag('error');
  // A branch is merged into its schema, whose own `error()` it would replace.
  if (isBranch && !own) return told;
  return opened(
    told.error((reports) => {
      tell(reports);
      return typeof own === 'function' ? own(reports) : (own ?? reports);
    }),
  );
}

/** Joi goes down a value by recursion, and not every version of it catches the overflow. */
const isOverflow = (error: unknown): boolean => /Maximum call stack/.test(Object(error).message);
const tooDeep = (): Error =>
  Object.assign(new Error('It is nested too deeply'), {
    details: [{ path: [], type: 'link.depth', message: 'It is nested too deeply' }],
  });

export class Judge {
  /** It stops at the first problem. Joi works out a schema's own preferences once, and those of a call every time. */
  readonly quick: Joi.Schema;
  private thorough: Joi.Schema | undefined;
  private readonly schema: Schema;
  private readonly preferences: Joi.ValidationOptions;
  private readonly options: Joi.ValidationOptions | undefined;
  private readonly seen = new Set<Joi.ErrorReport>();
  private left = 0;

  /** `options` are those that only a call can have. */
  constructor(schema: Joi.Schema, preferences: Joi.ValidationOptions, options: Joi.ValidationOptions | undefined) {
    this.schema = opened(schema);
    this.preferences = { abortEarly: false, ...preferences };
    this.options = options;
    this.quick = stopping(this.schema).prefs({ ...preferences, abortEarly: true });
  }

  /** Joi's result, with the first problem only. */
  verdictOn(value: unknown, options = this.options): { error?: Error | undefined; value: unknown } {
    try {
      return this.quick.validate(value, options);
    } catch (error) {
      if (isOverflow(error)) return { error: tooDeep(), value };
      throw error;
    }
  }

  private readonly count = (reports: Joi.ErrorReport[]): void => {
    for (const report of reports.filter((one) => !this.seen.has(one))) {
      this.seen.add(report);
      // Each message repeats the keys on its way, which may be long.
      this.left -= 1 + String(report.local?.label).length / 200;
      if (this.left < 0) throw TOO_MANY;
    }
  };

  /** All that is wrong with a value, given the first problem. */
  rejectionOf(value: unknown, first: Error): Rejection {
    if (this.preferences.abortEarly) return { error: first, isPartial: false };
    this.thorough ??= telling(this.schema, this.count).prefs(this.preferences);
    this.left = MOST_REPORTS;
    try {
      const { error = first } = this.thorough.validate(value, { ...this.options, externals: false });
      return { error, isPartial: false };
    } catch (error) {
      if (error === TOO_MANY || isOverflow(error)) return { error: first, isPartial: true };
      throw error;
    } finally {
      this.seen.clear();
    }
  }

  /** With `external` rules, each of which runs once. Gives Joi's output, or a rejection. */
  async judgeSlowly(value: unknown): Promise<{ value: unknown } | Rejection> {
    // The call's `abortEarly` is the one that counts for external rules.
    const options = { ...this.options, abortEarly: this.preferences.abortEarly === true };
    try {
      return { value: await this.quick.validateAsync(value, options) };
    } catch (error) {
      const first = this.verdictOn(value, { ...this.options, externals: false }).error;
      if (first) return this.rejectionOf(value, first);
      // An external rule may throw for a reason of its own, such as a lost connection. That is no fault of the request.
      if (!Object(error).isJoi) throw error;
      return { error: error as Error, isPartial: false };
    }
  }
}
