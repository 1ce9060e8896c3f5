// Finds and masks the values in a document whose keys have a secret's name.

import { types } from 'node:util';
import { isEmpty, isPlainObject, isSecretName, MASK } from '@joinery/core/adapter/seeding';
import { hasMethod } from '../driver.ts';

/** Only a value that holds itself is deeper than MongoDB nests. */
const DEEPEST = 100;

export const leadsToSecret = (path: string): boolean => path.split('.').some(isSecretName);

/** The keys and values of a list, an object, a map or a Mongoose document. */
function entriesOf(value: unknown): [string, unknown][] | undefined {
  if (types.isMap(value)) return [...value].map(([key, item]) => [String(key), item]);
  if (Array.isArray(value) || isPlainObject(value)) return Object.entries(value);
  return hasMethod(value, 'toBSON') ? entriesOf((value as { toBSON(): unknown }).toBSON()) : undefined;
}

/** The texts of the secrets in a value, which is one itself if it lies at a secret's path. */
export function secretsIn(value: unknown, isSecret = false, depth = 0): string[] {
  const entries = depth < DEEPEST ? entriesOf(value) : [];
  if (entries) return entries.flatMap(([key, item]) => secretsIn(item, isSecret || leadsToSecret(key), depth + 1));
  return isSecret && !isEmpty(value) && typeof value !== 'boolean' && value !== '' ? [String(value)] : [];
}

/** A copy without the values of secret keys, and without `known` secrets under any key. */
export function withoutSecrets(value: unknown, known: readonly string[] = [], depth = 0): unknown {
  const entries = depth < DEEPEST ? entriesOf(value) : [];
  if (!entries) return known.length > 0 && known.includes(String(value)) ? MASK : value;
  const masked = entries.map(([key, item]) => [
    key,
    leadsToSecret(key) ? MASK : withoutSecrets(item, known, depth + 1),
  ]);
  return Array.isArray(value) ? masked.map(([, item]) => item) : Object.fromEntries(masked);
}
