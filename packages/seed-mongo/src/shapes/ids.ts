// Ids that follow from the seed.

import { createHash } from 'node:crypto';
import { hashText } from '@joinery/core/adapter/seeding';
import { uuidText } from '../bson/types.ts';
import type { IdSource, Location } from './shape.ts';

/** The start of 2025, in seconds. An ObjectId's first four bytes are a time. */
const EPOCH = 1_735_689_600;

const digest = (text: string): string => createHash('sha256').update(text).digest('hex');

/** The ids of a collection's documents, which sort as their indexes do. */
export function documentIds(origin: string): (index: number) => IdSource {
  const hash = (part: string): number => hashText(`${origin}/${part}`) >>> 0;
  const prefix = (EPOCH - (hash('time') % 3e7)).toString(16) + (hash('origin') >>> 8).toString(16).padStart(6, '0');
  return (index) => ({ hex: prefix + index.toString(16).padStart(10, '0'), number: index + 1 });
}

export function subdocumentId({ origin, path }: Location): IdSource {
  const hash = digest(`${origin()}/${path}`);
  const number = Number.parseInt(hash.slice(0, 7), 16) + 1;
  return { hex: (EPOCH - (number % 3e7)).toString(16) + hash.slice(8, 24), number };
}

export const hexId = ({ hex }: IdSource): string => hex;
export const numberId = ({ number }: IdSource): number => number;
export const bytesId = ({ hex }: IdSource): Buffer => Buffer.from(hex, 'hex');
export const dateId = ({ number }: IdSource): Date => new Date((EPOCH - number) * 1000);

/** A UUID of version 4. */
export function uuidId({ hex }: IdSource): string {
  const hash = digest(hex);
  return uuidText(`${hash.slice(0, 12)}4${hash.slice(13, 16)}8${hash.slice(17, 32)}`);
}
