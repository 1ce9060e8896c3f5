// The driver's error labels, which tell `withTransaction` to try again.

import type { SeedError } from '@joinery/core/adapter/seeding';
import { hasMethod } from './driver.ts';

interface Labelled {
  readonly errorLabels: readonly string[];
  hasErrorLabel(label: string): boolean;
  addErrorLabel(label: string): void;
}

const isLabelled = (error: unknown): error is Labelled =>
  hasMethod(error, 'hasErrorLabel') && (error as Labelled).errorLabels?.length > 0;

export const isTransient = (error: unknown): boolean =>
  isLabelled(error) && error.hasErrorLabel('TransientTransactionError');

/**
 * Gives an error the labels of its cause. The driver only asks a `MongoError` of its own for them, so the error becomes
 * one. It stays a `SeedError`, which `instanceof` knows by its fields.
 */
export function withLabels(error: SeedError): SeedError {
  const { cause } = error;
  if (!isLabelled(cause)) return error;
  let mongoError: object = cause;
  while (!Object.hasOwn(mongoError, 'addErrorLabel')) mongoError = Object.getPrototypeOf(mongoError);
  return Object.defineProperties(Object.setPrototypeOf(error, mongoError), {
    errorLabels: { get: () => cause.errorLabels, enumerable: true },
    hasErrorLabel: { value: (label: string) => cause.hasErrorLabel(label) },
    addErrorLabel: { value: (label: string) => cause.addErrorLabel(label) },
  });
}
