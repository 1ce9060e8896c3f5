// How a model, a validator or an option wants the values at one place of a document to be stored.
import { isEmpty, type Narrowing } from '@joinery/core/adapter/seeding';
import { joinPath, Unstorable } from '../bson/storable.ts';

/** Where a value lies. */
export interface Location {
  readonly path: string;
  /** A text that is another for each document, and follows from the seed. Subdocuments' ids are made from it. */
  origin(): string;
}

/** What an id is made from: 24 hexadecimal digits, or a small number. */
export interface IdSource {
  readonly hex: string;
  readonly number: number;
}

export interface Field {
  /** What a record may call it, which is an alias or else `path`. Both may have dots. */
  readonly key: string;
  readonly path: string;
  readonly shape: Shape;
}

export type Limits = Omit<Narrowing, 'fits' | 'items'>;

export interface Shape {
  /** A value that is not empty, as it is to be stored. Changes nothing in it, and throws `Unstorable`. */
  cast(value: unknown, place: Location): unknown;
  /** What makes a drawn value fit, or each item of a list. */
  readonly limits?: Limits | undefined;
  /** What is inside, or inside each item. A function, as a schema may hold itself. */
  readonly fields?: (() => readonly Field[]) | undefined;
  /** An id that `cast` takes. */
  readonly makeId?: ((source: IdSource) => unknown) | undefined;
}

export const INT_LIMITS: Limits = { type: 'number', step: 1, min: -(2 ** 31), max: 2 ** 31 - 1 };
export const LONG_LIMITS: Limits = { type: 'number', step: 1, min: 1024 - 2 ** 63, max: 2 ** 63 - 1024 };

export const inside = ({ path, origin }: Location, key: string | number): Location => ({
  path: joinPath(path, key),
  origin,
});

export function castBy(shape: Shape | undefined, value: unknown, place: Location): unknown {
  return shape && !isEmpty(value) ? shape.cast(value, place) : value;
}

/** What a cast gives, or `undefined` if the value cannot be stored so. */
export function tryCast(shape: Shape, value: unknown, place: Location): { readonly value: unknown } | undefined {
  try {
    return { value: castBy(shape, value, place) };
  } catch (error) {
    if (error instanceof Unstorable) return undefined;
    throw error;
  }
}

/** Several shapes, one after the other. */
export function allOf(shapes: readonly Shape[]): Shape {
  const limits = shapes.flatMap((shape) => shape.limits ?? []);
  return {
    cast: (value, place) => shapes.reduce((cast, shape) => castBy(shape, cast, place), value),
    limits: limits.length > 0 ? Object.assign({}, ...limits) : undefined,
    fields: () => shapes.flatMap((shape) => shape.fields?.() ?? []),
    makeId: shapes.find(({ makeId }) => makeId)?.makeId,
  };
}
