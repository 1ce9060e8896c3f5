import { binaryOf, typeOf } from './types.ts';

export const MOST_BYTES = 16 * 1024 * 1024;

const FIXED_SIZES: Readonly<Record<string, number>> = {
  null: 0,
  missing: 0,
  bool: 1,
  int: 4,
  long: 8,
  double: 8,
  date: 8,
  timestamp: 8,
  objectId: 12,
  decimal: 16,
};

/** The size of a value in BSON. The driver's own function would refuse ids from another version of it. */
export function bsonSize(value: unknown): number {
  if (typeof value === 'string') return 5 + Buffer.byteLength(value);
  if (ArrayBuffer.isView(value)) return 5 + value.byteLength;
  const type = typeOf(value);
  const fixed = type === 'binData' ? 5 + binaryOf(value).bytes.length : FIXED_SIZES[type];
  if (fixed !== undefined) return fixed;
  let size = 5;
  for (const [key, item] of Object.entries(value as object)) size += 2 + Buffer.byteLength(key) + bsonSize(item);
  return size;
}
