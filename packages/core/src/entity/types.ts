import type Joi from 'joi';
import type { Config, Options } from '../options/types.ts';

/** The outcome of an entity's `validate`. */
export interface EntityValidation<T> {
  readonly success: boolean;
  /** All of Joi's details, or `null`. */
  readonly errors: Joi.ValidationErrorItem[] | null;
  readonly value: T;
}

export type ValidationCallback<T> = (
  errors: Joi.ValidationErrorItem[] | null,
  result: EntityValidation<T> | null,
) => void;

/** What every entity has besides its data. */
export interface EntityMethods<T> {
  readonly schema: Joi.ObjectSchema<T>;
  /** A new value for the entity's schema. The entity is unchanged. */
  example(options?: Options<T> | Config): T;
  validate(callback?: ValidationCallback<T> | null, preferences?: Joi.ValidationOptions): EntityValidation<T>;
}

/** Joi types a schema with no type argument as `any`, and nothing can be known of such an entity's keys. */
type Data<T> = unknown extends T ? Record<string, unknown> : T;

export type Entity<T> = Data<T> & Omit<EntityMethods<Data<T>>, unknown extends T ? never : keyof T>;

/** Any part of a value, at any depth. */
export type EntityInput<T> = unknown extends T
  ? object
  : T extends Date | Uint8Array | readonly unknown[]
    ? T
    : T extends object
      ? { readonly [K in keyof T]?: EntityInput<T[K]> }
      : T;

/** A class whose instances are shaped by a schema. */
export interface EntityClass<T> {
  new (input?: EntityInput<T> | null, options?: { readonly config?: Config } | Config): Entity<T>;
  readonly prototype: Entity<T>;
  readonly schema: Joi.ObjectSchema<T>;
  /** A new value for the schema. */
  example(options?: Options<T> | Config): Data<T>;
  validate(
    input: unknown,
    callback?: ValidationCallback<Data<T>> | null,
    preferences?: Joi.ValidationOptions,
  ): EntityValidation<Data<T>>;
}
