// The types that follow from a plain object of schemas, and from a list of paths.

import type Joi from 'joi';
import type { Associated } from '../options/types.ts';
import type { SchemaLike } from '../spec/schema.ts';

/** The type of the values of a schema, a factory, an entity class or a plain object of those. */
export type Infer<S> = 0 extends 1 & S
  ? S
  : S extends Joi.AnySchema<infer T>
    ? T
    : S extends { at(index: number): infer T; readonly '~associated': true }
      ? T
      : S extends Associated<infer T>
        ? [T] extends [never]
          ? unknown
          : T
        : S extends { readonly schema: Joi.ObjectSchema<infer T>; example: unknown }
          ? T
          : InferLiteral<S>;

type InferLiteral<S> = S extends RegExp
  ? string
  : S extends string | number | boolean | Date | null
    ? S
    : S extends Joi.Reference | readonly unknown[] | ((...args: never[]) => unknown)
      ? unknown
      : [keyof S] extends [never]
        ? unknown
        : { -readonly [K in keyof S]: Infer<S[K]> };

/** What may be sent for a type that was inferred: Joi converts text, and the types do not show `allow(null)`. */
export type Sendable<T> = unknown extends T
  ? T
  : T extends Date
    ? Date | string | number
    : T extends number
      ? number | `${number}` | ''
      : T extends boolean
        ? boolean | 'true' | 'false'
        : T extends readonly unknown[] | Uint8Array
          ? T | string
          : T extends object
            ? { [K in keyof T]: Sendable<T[K]> | null }
            : T;

type HasPath<T, P> = string extends P
  ? true
  : unknown extends T
    ? true
    : T extends readonly (infer Item)[]
      ? HasPath<NonNullable<Item>, P>
      : P extends keyof T
        ? true
        : P extends `${infer Head extends keyof T & string}.${infer Rest}`
          ? HasPath<NonNullable<T[Head]>, Rest>
          : false;

/** Paths as they are given, with the keys of `T` in place of one that it does not have. */
export type CheckedPaths<Paths, T> = Paths extends string
  ? true extends HasPath<T, Paths>
    ? Paths
    : keyof T & string
  : { readonly [I in keyof Paths]: CheckedPaths<Paths[I], T> };

/** An argument whose own type is as wide as `SchemaLike<T>`, as in a generic function. */
export type AnySchemaLike<T, S> = S & SchemaLike<T> & (object extends S ? unknown : never);
