import type Joi from 'joi';
import { cached } from '../util/memo.ts';
import type { Schema } from './internals.ts';

/** Validates as a user would, but lists every problem and runs no `external` rule. */
export function validateAll(
  schema: Schema,
  value: unknown,
  preferences?: Joi.ValidationOptions,
): Joi.ValidationResult<unknown> {
  return (schema as unknown as Joi.Schema).validate(value, { abortEarly: false, externals: false, ...preferences });
}

/** Joi's details, or one like them for the `Error` that `error()` put in their place. */
export function detailsOf(error: Error): Joi.ValidationErrorItem[] {
  const { details } = error as Joi.ValidationError;
  return Array.isArray(details)
    ? details
    : [{ message: error.message, path: [], type: 'override', context: { error } }];
}

const plain = new WeakMap<Schema, Schema>();

/** A schema without its `error()` overrides, which hide where a problem is. */
export function withPlainErrors(schema: Schema): Schema {
  return cached(plain, schema, () => {
    const inner = (schema as unknown as Joi.Schema).$_modify({
      each: withPlainErrors,
      ref: false,
    } as never) as unknown as Schema;
    if (inner === schema && !schema._flags.error) return schema;
    const clone = inner.clone();
    delete clone._flags.error;
    return (clone as unknown as Joi.Schema).$_mutateRebuild() as unknown as Schema;
  });
}
